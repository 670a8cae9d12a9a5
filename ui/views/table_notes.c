#include "ui/views/table_notes.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/xalloc.h"
#include "ui/term/charset.h"

SymVec table_notes_word(const struct table_view *table, size_t row)
{
    SymVec word = {0};
    for (size_t at = row; at; at = table->rows.at[at].parent)
        VEC_PUSH(&word, SYM_NONE);
    for (size_t at = row, i = word.len; i; at = table->rows.at[at].parent)
        word.at[--i] = table->rows.at[at].input;
    return word;
}

bool table_notes_unneeded(const struct table_view *table, size_t row, size_t column)
{
    return !table->cells[row * table->columns.len + column] && row >= table->states &&
           table->rows.at[row].state >= 0;
}

static bool same_table(const struct table_view *a, const struct table_view *b)
{
    size_t rows = a->rows.len, cells = rows * a->columns.len;
    return rows == b->rows.len && a->columns.len == b->columns.len &&
           (!rows || !memcmp(a->rows.at, b->rows.at, rows * sizeof *a->rows.at)) &&
           (!cells || !memcmp(a->cells, b->cells, cells * sizeof *a->cells));
}

static void find_new_cells(struct table_notes *notes, const struct table_view *before,
                           const struct table_view *now)
{
    CLEANUP(hash_free) struct hash_map places = {0};
    for (size_t row = 0; row < before->rows.len; row++)
        hash_put(&places, before->rows.at[row].id, (uint32_t)row + 1);
    for (size_t row = 0; row < now->rows.len; row++) {
        size_t was = hash_get(&places, now->rows.at[row].id);
        for (size_t column = 0; column < now->columns.len; column++) {
            size_t cell = row * now->columns.len + column;
            bool known = was && column < before->columns.len &&
                         before->cells[(was - 1) * before->columns.len + column];
            notes->is_new[cell] = now->cells[cell] && !known;
            if (notes->is_new[cell])
                notes->changed_row = (int)row;
        }
    }
}

/* `known` remembers the widths, since a large table repeats a few answers. */
static int width_of(struct hash_map *known, Sym sym)
{
    uint32_t width = hash_get(known, sym);
    if (!width)
        hash_put(known, sym, width = (uint32_t)charset_width(sym_name(sym)) + 1);
    return (int)width - 1;
}

static void measure(struct table_notes *notes, const struct table_view *table)
{
    CLEANUP(hash_free) struct hash_map known = {0};
    notes->widths = xcalloc(table->columns.len + 1, sizeof *notes->widths);
    int *words = xcalloc(table->rows.len + 1, sizeof *words);
    const Sym *cell = table->cells;
    for (size_t row = 0; row < table->rows.len; row++) {
        const struct row_view *view = &table->rows.at[row];
        words[row] = row ? words[view->parent] + width_of(&known, view->input) + 1 : 0;
        notes->word_width = MAX(notes->word_width, words[row] - 1);
        for (size_t column = 0; column < table->columns.len; column++) {
            notes->widths[column] = MAX(notes->widths[column], width_of(&known, *cell));
            notes->has_unneeded |= !*cell && table_notes_unneeded(table, row, column);
            notes->has_outside |= *cell++ == SYM_OUTSIDE;
        }
    }
    free(words);
}

/* A single input ranks by how many answers the states give to it, and `wait` wins a tie. The longer
 * columns come next, since each was added to tell two states apart, and last the inputs with only
 * one answer. */
static size_t rank_of(const struct table_view *table, size_t column)
{
    if (table->columns.at[column].len > 1)
        return 1;
    AUTO_VEC SymVec answers = {0};
    for (size_t row = 0; row < table->states; row++) {
        Sym cell = table->cells[row * table->columns.len + column];
        if (cell && cell != SYM_OUTSIDE)
            symvec_add(&answers, cell);
    }
    size_t count = answers.len;
    return count > 1 ? 2 * count + (table->columns.at[column].at[0] == SYM_WAIT) : 0;
}

static void order_columns(struct table_notes *notes, const struct table_view *table)
{
    size_t *ranks = xcalloc(table->columns.len + 1, sizeof *ranks);
    notes->order = xcalloc(table->columns.len + 1, sizeof *notes->order);
    for (size_t column = 0; column < table->columns.len; column++) {
        ranks[column] = rank_of(table, column);
        size_t place = column;
        for (; place && ranks[notes->order[place - 1]] < ranks[column]; place--)
            notes->order[place] = notes->order[place - 1];
        notes->order[place] = (int)column;
    }
    free(ranks);
}

bool table_notes_update(struct table_notes *notes, const struct table_view *before,
                        const struct table_view *now)
{
    if (before && notes->is_new && same_table(before, now))
        return false;
    table_notes_free(notes);
    notes->is_new = xcalloc(now->rows.len * now->columns.len + 1, sizeof *notes->is_new);
    notes->changed_row = -1;
    if (before)
        find_new_cells(notes, before, now);
    for (size_t row = now->rows.len; row--;)
        if (now->rows.at[row].state == ROW_UNCLOSED)
            notes->changed_row = (int)row;
    measure(notes, now);
    order_columns(notes, now);
    return true;
}

void table_notes_free(struct table_notes *notes)
{
    free(notes->is_new);
    free(notes->widths);
    free(notes->order);
    *notes = (struct table_notes){0};
}
