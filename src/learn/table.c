#include "learn/table.h"

enum {
    /* A table with more states asks a row only for the cells that it needs. In a smaller one the
     * other cells cost next to nothing, since they are tests of the bound check too. */
    MOST_FULL_STATES = 16
};

typedef VEC(uint32_t) States;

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
            table_add_column(table, &(Word){&(Letter){(Letter)letter}, 1, 1});
    table->first_columns = table->columns.len;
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
    VEC_FREE(&table->older_alike);
    VEC_FREE(&table->extensions);
    hash_free(&table->by_cells);
    hash_free(&table->longer_cell);
    free(table->refusals);
}

bool table_add_column(struct table *table, const Word *column)
{
    VEC_FOREACH (old, &table->columns)
        if (word_equal(old, column))
            return false;
    VEC_PUSH(&table->columns, word_copy(column->at, column->len));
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
    if (column < table->rows.at[row].cells.len && table->rows.at[row].cells.at[column])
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

/* How many columns, from the first, the row has to have in any case. */
static size_t required_columns(const struct table *table, uint32_t row)
{
    return table->sparse && !table->rows.at[row].is_state ? table->first_columns
                                                          : table->columns.len;
}

/* Copies what the tree knows into the row, and says whether that fills the `required` columns. */
static bool read_row(struct table *table, uint32_t row, size_t required)
{
    SymVec *cells = &table->rows.at[row].cells;
    VEC_RESERVE(cells, table->columns.len);
    for (size_t column = 0; column < table->columns.len; column++) {
        Sym cell = table_cell(table, row, column);
        if (!cell && column < required)
            return false;
        cells->at[column] = cell;
        cells->len = MAX(cells->len, column + 1);
    }
    return true;
}

static const SymVec *state_cells(const struct table *table, uint32_t state)
{
    return &table->rows.at[table->states.at[state]].cells;
}

/* Whether the state has every cell that the row has. */
static bool resembles(const struct table *table, uint32_t row, uint32_t state)
{
    const SymVec *a = &table->rows.at[row].cells, *b = state_cells(table, state);
    if (a->len != b->len)
        return false;
    for (size_t column = a->len; column--;)
        if (a->at[column] && a->at[column] != b->at[column])
            return false;
    return true;
}

static uint64_t first_cells_key(const struct table *table, uint32_t row)
{
    uint64_t key = 0;
    for (size_t column = 0; column < table->first_columns; column++)
        key = (key + table->rows.at[row].cells.at[column]) * 0x9e3779b97f4a7c15U;
    return key;
}

/* The newest state with the row's key, or TABLE_NONE. `older_alike` leads to the others. */
static uint32_t newest_alike(const struct table *table, uint32_t row)
{
    return hash_get(&table->by_cells, first_cells_key(table, row)) - 1;
}

uint32_t table_match(const struct table *table, uint32_t row)
{
    uint32_t last = table->rows.at[row].state, oldest = TABLE_NONE;
    if (last != TABLE_NONE && resembles(table, row, last))
        return last;
    for (uint32_t it = newest_alike(table, row); it != TABLE_NONE; it = table->older_alike.at[it])
        if (resembles(table, row, it))
            oldest = it;
    return oldest;
}

static void promote(struct table *table, uint32_t row)
{
    const struct tree *tree = table->teacher->tree;
    uint32_t state = (uint32_t)table->states.len;
    table->rows.at[row].state = state;
    table->rows.at[row].is_state = true;
    VEC_PUSH(&table->states, row);
    VEC_PUSH(&table->origins, table->rows.at[row].origin);
    VEC_PUSH(&table->older_alike, newest_alike(table, row));
    hash_put(&table->by_cells, first_cells_key(table, row), state + 1);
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
    AUTO_VEC Word word = {0};
    table_row_word(table, row, &word);
    word_append(&word, table->columns.at[column].at, table->columns.at[column].len);
    if (votes <= 1)
        extend_to_test(table, table->columns.at[column].len, &word);
    struct query query = {&word, RUN_TABLE, votes, .mode = ASK_UNTIL_KNOWN};
    return table->teacher->post(table->teacher->context, &query);
}

static bool fill_row(struct table *table, uint32_t row)
{
    if (read_row(table, row, table->columns.len))
        return true;
    for (size_t column = 0; column < table->columns.len; column++)
        if (!table_cell(table, row, column) && !post_cell(table, row, column, 0))
            return false;
    return teacher_flush(table->teacher) && read_row(table, row, table->columns.len);
}

/* Finds a row its state. Where glitches are tolerated, it has to prove itself new. */
static bool place_row(struct table *table, uint32_t row, bool even_if_equal)
{
    const struct teacher *teacher = table->teacher;
    if (table->rows.at[row].is_state)
        return true;
    table->rows.at[row].state = even_if_equal ? TABLE_NONE : table_match(table, row);
    if (table->rows.at[row].state != TABLE_NONE)
        return true;
    if (!fill_row(table, row))
        return false;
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
    return fill_row(table, row) && place_row(table, row, even_if_equal);
}

/* A neutral letter has no rows, and a column only once it is known to tell states apart. So each
 * state is asked for its answer. */
static bool ask_neutral_letters(struct table *table)
{
    const struct teacher *teacher = table->teacher;
    const struct letters *letters = table->letters;
    AUTO_VEC Word word = {0};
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
    return ok && (!asked || teacher_flush(teacher));
}

/* The work is the states and then all rows, in order. Cells are posted ahead of the row that is
 * being placed, so that the harnesses never wait for a whole round to end. */
static bool place_rows(struct table *table)
{
    const struct teacher *teacher = table->teacher;
    size_t states = table->states.len, placed = 0, posted = 0, column = 0;
    bool ok = true;
    while (ok && placed < states + table->rows.len) {
        uint32_t row = placed < states ? table->states.at[placed] : (uint32_t)(placed - states);
        if (read_row(table, row, required_columns(table, row))) {
            ok = place_row(table, row, false);
            placed++;
        } else if (posted < states + table->rows.len) {
            row = posted < states ? table->states.at[posted] : (uint32_t)(posted - states);
            if (column < required_columns(table, row) && !table_cell(table, row, column))
                ok = post_cell(table, row, column, 0) &&
                     teacher_notify(teacher, (struct learner_event){
                                                 LEARNER_PROGRESS, .done = (double)placed,
                                                 .total = (double)(states + table->rows.len)});
            if (++column >= required_columns(table, row)) {
                column = 0;
                posted++;
            }
        } else {
            bool idle;
            ok = teacher->await(teacher->context, &idle);
            if (ok && idle) { /* a query has ended with no answer, so the cells are asked again */
                posted = placed;
                ok = teacher_notify(teacher, (struct learner_event){.kind = LEARNER_FILLING});
            }
        }
        if (posted < placed) {
            posted = placed;
            column = 0;
        }
    }
    return ok;
}

/* Finds the column that tells the state from the most `others`, and leaves only the rest in those.
 * Says whether any column tells it from one. */
static bool take_telling_column(const struct table *table, uint32_t state, States *others,
                                size_t *best)
{
    const Sym *own = state_cells(table, state)->at;
    size_t most = 0, kept = 0;
    for (size_t column = 0; column < table->columns.len; column++) {
        size_t apart = 0;
        VEC_FOREACH (other, others)
            apart += state_cells(table, *other)->at[column] != own[column];
        *best = apart > most ? column : *best;
        most = MAX(most, apart);
    }
    if (!most)
        return false;
    VEC_FOREACH (other, others)
        if (state_cells(table, *other)->at[*best] == own[*best])
            others->at[kept++] = *other;
    others->len = kept;
    return true;
}

/* Asks for one more cell in each row that still resembles several states. */
static bool ask_telling_cells(struct table *table, bool *asked)
{
    AUTO_VEC States others = {0};
    bool ok = true;
    for (uint32_t row = 0; ok && row < table->rows.len; row++) {
        uint32_t state = table->rows.at[row].state;
        size_t column = 0;
        others.len = 0;
        for (uint32_t it = newest_alike(table, row); it != TABLE_NONE;
             it = table->older_alike.at[it])
            if (it != state && resembles(table, row, it))
                VEC_PUSH(&others, it);
        if (others.len && take_telling_column(table, state, &others, &column)) {
            ok = post_cell(table, row, column, 0);
            *asked = true;
        }
    }
    return ok && (!*asked || teacher_flush(table->teacher));
}

bool table_close(struct table *table)
{
    table->sparse = table->states.len > MOST_FULL_STATES;
    bool ok = teacher_notify(table->teacher, (struct learner_event){.kind = LEARNER_FILLING});
    for (bool asked = true; ok && asked;) {
        asked = false;
        ok = place_rows(table) && (!table->sparse || ask_telling_cells(table, &asked));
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
    AUTO_VEC States others = {0};
    for (uint32_t other = 0; other < table->states.len; other++)
        VEC_PUSH(&others, other);
    Columns columns = {0};
    for (size_t column = 0; take_telling_column(table, state, &others, &column);)
        VEC_PUSH(&columns, &table->columns.at[column]);
    return columns;
}
