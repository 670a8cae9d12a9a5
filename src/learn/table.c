#include "learn/table.h"

#include <string.h>

static bool extends_rows(const struct letters *letters, Letter letter)
{
    return letters_is_primary(letters, letter) && !letters->at[letter].neutral;
}

void table_init(struct table *table, const struct teacher *teacher, uint32_t bound)
{
    const struct letters *letters = teacher->tree->letters;
    *table = (struct table){.teacher = teacher, .letters = letters, .bound = bound};
    table->refusals = xcalloc(letters->len, sizeof *table->refusals);
    VEC_PUSH(&table->rows, (struct row){.node = NODE_ROOT, .state = TABLE_NONE});
    for (size_t letter = 0; letter < letters->len; letter++)
        if (extends_rows(letters, (Letter)letter))
            table_add_column(table, &(Letter){(Letter)letter}, 1);
}

void table_free(struct table *table)
{
    VEC_FOREACH (row, &table->rows)
        VEC_FREE(&row->cells);
    VEC_FOREACH (column, &table->columns)
        VEC_FREE(column);
    VEC_FREE(&table->rows);
    VEC_FREE(&table->columns);
    VEC_FREE(&table->states);
    VEC_FREE(&table->origins);
    VEC_FREE(&table->extensions);
    hash_free(&table->by_cells);
    hash_free(&table->longer_cell);
    free(table->refusals);
}

bool table_add_column(struct table *table, const Letter *word, size_t len)
{
    Word column = word_copy(word, len);
    VEC_FOREACH (old, &table->columns) {
        if (word_equal(old, &column)) {
            VEC_FREE(&column);
            return false;
        }
    }
    VEC_PUSH(&table->columns, column);
    hash_free(&table->by_cells);
    return true;
}

void table_row_word(const struct table *table, uint32_t row, Word *word)
{
    if (!row)
        return;
    origin_word(table->origins.at, table->rows.at[row].origin.parent, word);
    VEC_PUSH(word, table->rows.at[row].origin.letter);
}

static Sym lengthen_cell(struct table *table, Sym cell, Sym answer)
{
    if (!cell)
        return answer;
    Sym longer = hash_get(&table->longer_cell, hash_pair(cell, answer));
    if (!longer) {
        longer = sym_format("%s %s", sym_name(cell), sym_name(answer));
        hash_put(&table->longer_cell, hash_pair(cell, answer), longer);
    }
    return longer;
}

Sym table_cell(struct table *table, uint32_t row, size_t column)
{
    if (column < table->rows.at[row].cells.len)
        return table->rows.at[row].cells.at[column];
    const struct tree *tree = table->teacher->tree;
    Node node = table->rows.at[row].node;
    Sym cell = SYM_NONE;
    VEC_FOREACH (letter, &table->columns.at[column]) {
        node = tree_step(tree, node, *letter);
        if (!node)
            return SYM_NONE;
        cell = lengthen_cell(table, cell, tree_answer(tree, node));
        if (sym_ends_run(tree_answer(tree, node)))
            break;
    }
    return cell;
}

/* Copies what the tree knows into the row, and says whether it is filled. */
static bool read_row(struct table *table, uint32_t row)
{
    SymVec *cells = &table->rows.at[row].cells;
    VEC_RESERVE(cells, table->columns.len);
    while (cells->len < table->columns.len) {
        Sym cell = table_cell(table, row, cells->len);
        if (!cell)
            return false;
        cells->at[cells->len++] = cell;
    }
    return true;
}

static bool same_cells(const struct table *table, uint32_t row, uint32_t state)
{
    const SymVec *a = &table->rows.at[row].cells;
    const SymVec *b = &table->rows.at[table->states.at[state]].cells;
    return a->len == b->len && (!a->len || memcmp(a->at, b->at, a->len * sizeof(Sym)) == 0);
}

/* Finds the key under which the row's state is indexed, or the free key where it would be. */
static uint32_t look_up(const struct table *table, uint32_t row, uint64_t *key)
{
    *key = 0;
    VEC_FOREACH (cell, &table->rows.at[row].cells)
        *key = (*key + *cell) * 0x9e3779b97f4a7c15U;
    for (uint32_t found; (found = hash_get(&table->by_cells, *key)); ++*key)
        if (same_cells(table, row, found - 1))
            return found - 1;
    return TABLE_NONE;
}

uint32_t table_match(const struct table *table, uint32_t row)
{
    uint64_t key;
    uint32_t last = table->rows.at[row].state;
    return last != TABLE_NONE && same_cells(table, row, last) ? last : look_up(table, row, &key);
}

static void index_state(struct table *table, uint32_t row)
{
    uint64_t key;
    if (look_up(table, row, &key) == TABLE_NONE)
        hash_put(&table->by_cells, key, table->rows.at[row].state + 1);
}

static void promote(struct table *table, uint32_t row)
{
    const struct tree *tree = table->teacher->tree;
    uint32_t state = (uint32_t)table->states.len;
    table->rows.at[row].state = state;
    table->rows.at[row].is_state = true;
    VEC_PUSH(&table->states, row);
    VEC_PUSH(&table->origins, table->rows.at[row].origin);
    index_state(table, row);
    for (size_t i = 0; i < table->letters->len; i++) {
        Letter letter = (Letter)i;
        uint32_t extension = TABLE_NONE;
        if (extends_rows(table->letters, letter)) {
            Node node = tree_step(tree, table->rows.at[row].node, letter);
            table->refusals[letter] += tree_answer(tree, node) == SYM_ERR;
            if (!sym_ends_run(tree_answer(tree, node))) {
                extension = (uint32_t)table->rows.len;
                VEC_PUSH(
                    &table->rows,
                    (struct row){.origin = {state, letter}, .node = node, .state = TABLE_NONE});
            }
        }
        VEC_PUSH(&table->extensions, extension);
    }
}

/* A cell's query costs one run however long it is, so it is lengthened into a test of the bound
 * check. The letter added is the callin that fails most often: a test that ends in `err` can never
 * share a run with a later test, so those are the ones worth having for free. Under
 * `overlap` only a wait is sure to be allowed. */
static void extend_to_test(const struct table *table, size_t column_len, Word *word)
{
    if (table->letters->limits_overlap) {
        if (table->letters->chains && word->len < table->teacher->longest_run)
            VEC_PUSH(word, table->letters->wait);
        return;
    }
    Letter best = LETTER_NONE;
    for (size_t i = 0; i < table->letters->len; i++) {
        Letter letter = (Letter)i;
        if (extends_rows(table->letters, letter) && letter != table->letters->wait &&
            (best == LETTER_NONE || table->refusals[letter] > table->refusals[best]))
            best = letter;
    }
    if (best != LETTER_NONE && table->letters->chains)
        for (size_t len = column_len;
             len <= table->bound && word->len < table->teacher->longest_run; len++)
            VEC_PUSH(word, best);
}

static bool post_cell(struct table *table, uint32_t row, size_t column, unsigned votes)
{
    Word word = {0};
    table_row_word(table, row, &word);
    word_append(&word, table->columns.at[column].at, table->columns.at[column].len);
    if (votes <= 1)
        extend_to_test(table, table->columns.at[column].len, &word);
    struct query query = {&word, RUN_TABLE, votes, .mode = ASK_UNTIL_KNOWN};
    bool ok = table->teacher->post(table->teacher->context, &query);
    VEC_FREE(&word);
    return ok;
}

/* Finds a filled row its state. Where glitches are tolerated, it has to prove itself new. */
static bool place_row(struct table *table, uint32_t row, bool even_if_equal)
{
    const struct teacher *teacher = table->teacher;
    if (table->rows.at[row].is_state) {
        index_state(table, row);
        return true;
    }
    table->rows.at[row].state = even_if_equal ? TABLE_NONE : table_match(table, row);
    if (table->rows.at[row].state != TABLE_NONE)
        return true;
    for (size_t column = 0; teacher->trust > 1 && column < table->columns.len; column++)
        if (!post_cell(table, row, column, teacher->trust))
            return false;
    if ((teacher->trust > 1 && !teacher_flush(teacher)) ||
        !teacher_notify(teacher, (struct learner_event){LEARNER_UNCLOSED, .row = row}))
        return false;
    promote(table, row);
    return teacher_notify(teacher, (struct learner_event){LEARNER_STATE, .row = row});
}

bool table_seed(struct table *table, uint32_t row, bool even_if_equal)
{
    for (size_t column = 0; column < table->columns.len; column++)
        if (!table_cell(table, row, column) && !post_cell(table, row, column, 0))
            return false;
    return teacher_flush(table->teacher) && read_row(table, row) &&
           place_row(table, row, even_if_equal);
}

/* A neutral letter has no rows, and a column only once it is known to tell states apart. So each
 * state is asked for its answer. */
static bool ask_neutral_letters(struct table *table)
{
    const struct teacher *teacher = table->teacher;
    const struct letters *letters = table->letters;
    Word word = {0};
    bool ok = true, asked = false;
    for (size_t i = 0; ok && i < table->states.len * letters->len; i++) {
        uint32_t row = table->states.at[i / letters->len];
        Letter letter = (Letter)(i % letters->len);
        if (!letters->at[letter].neutral || !letters_is_primary(letters, letter) ||
            tree_step(teacher->tree, table->rows.at[row].node, letter))
            continue;
        word.len = 0;
        table_row_word(table, row, &word);
        VEC_PUSH(&word, letter);
        ok = teacher->post(teacher->context, &(struct query){.word = &word, .reason = RUN_TABLE});
        asked = true;
    }
    VEC_FREE(&word);
    return ok && (!asked || teacher_flush(teacher));
}

/* The work is the states and then all rows, in order. Cells are posted ahead of the row that is
 * being placed, so that the harnesses never wait for a whole round to end. */
bool table_close(struct table *table)
{
    const struct teacher *teacher = table->teacher;
    size_t states = table->states.len, placed = 0, posted = 0, column = 0;
    bool ok = teacher_notify(teacher, (struct learner_event){.kind = LEARNER_FILLING});
    while (ok && placed < states + table->rows.len) {
        uint32_t row = placed < states ? table->states.at[placed] : (uint32_t)(placed - states);
        if (read_row(table, row)) {
            ok = place_row(table, row, false);
            placed++;
        } else if (posted < states + table->rows.len) {
            row = posted < states ? table->states.at[posted] : (uint32_t)(posted - states);
            if (column < table->columns.len && !table_cell(table, row, column))
                ok = post_cell(table, row, column, 0) &&
                     teacher_notify(teacher, (struct learner_event){
                                                 LEARNER_PROGRESS, .done = (double)placed,
                                                 .total = (double)(states + table->rows.len)});
            if (++column >= table->columns.len) {
                column = 0;
                posted++;
            }
        } else {
            bool idle;
            ok = teacher->await(teacher->context, &idle);
        }
        if (posted < placed) {
            posted = placed;
            column = 0;
        }
    }
    return ok && ask_neutral_letters(table);
}

struct mealy *table_hypothesis(const struct table *table)
{
    const struct tree *tree = table->teacher->tree;
    struct mealy *mealy = mealy_new(table->letters, (uint32_t)table->states.len);
    for (uint32_t state = 0; state < mealy->states; state++) {
        mealy->origins[state] = table->origins.at[state];
        Node node = table->rows.at[table->states.at[state]].node;
        for (size_t letter = 0; letter < table->letters->len; letter++) {
            Letter primary = table->letters->at[letter].primary;
            uint32_t row = table_extension(table, state, primary);
            struct transition *step = mealy_at(mealy, state, (Letter)letter);
            step->answer = tree_answer(tree, tree_step(tree, node, primary));
            step->to = row != TABLE_NONE ? table->rows.at[row].state : MEALY_END;
            if (table->letters->at[letter].neutral && !sym_ends_run(step->answer))
                step->to = state;
        }
    }
    return mealy;
}

Columns table_identifying_columns(const struct table *table, uint32_t state)
{
    const Sym *own = table->rows.at[table->states.at[state]].cells.at;
    VEC(const Sym *) alike = {0}; /* the cells of the states that are not told apart yet */
    VEC_FOREACH (row, &table->states)
        VEC_PUSH(&alike, table->rows.at[*row].cells.at);
    Columns columns = {0};
    for (;;) {
        size_t best = 0, most = 0, kept = 0;
        for (size_t column = 0; column < table->columns.len; column++) {
            size_t apart = 0;
            VEC_FOREACH (cells, &alike)
                apart += (*cells)[column] != own[column];
            best = apart > most ? column : best;
            most = MAX(most, apart);
        }
        if (!most)
            break;
        VEC_PUSH(&columns, &table->columns.at[best]);
        VEC_FOREACH (cells, &alike)
            if ((*cells)[best] == own[best])
                alike.at[kept++] = *cells;
        alike.len = kept;
    }
    VEC_FREE(&alike);
    return columns;
}
