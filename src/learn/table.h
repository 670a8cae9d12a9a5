/* The observation table of L* for Mealy machines. Its cells are read from the tree. */
#ifndef CALLSTAR_LEARN_TABLE_H
#define CALLSTAR_LEARN_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/hash.h"
#include "learn/teacher.h"
#include "model/mealy.h"

#define TABLE_NONE UINT32_MAX

/* A row's word is the word of the state `origin.parent`, then `origin.letter`. Row 0 is the empty
 * word. An extension by a neutral letter, or one whose last answer ends the run, has no row. */
struct row {
    struct origin origin;
    Node node;
    uint32_t state; /* the one that it is or last equalled, or TABLE_NONE */
    bool is_state;
    SymVec cells; /* as far as the required ones are known; SYM_NONE for one not asked */
};

struct table {
    const struct teacher *teacher;
    const struct letters *letters;
    uint32_t bound;
    VEC(struct row) rows;
    VEC(Word) columns;           /* first the primary letters that are not neutral */
    VEC(uint32_t) states;        /* the rows of S */
    VEC(struct origin) origins;  /* of the states */
    VEC(uint32_t) extensions;    /* state × letter: a row, or TABLE_NONE */
    size_t first_columns;        /* how many the table began with; every row has those */
    bool sparse;                 /* only the states have all columns */
    struct hash_map by_cells;    /* the first cells: the newest state that has them, + 1 */
    VEC(uint32_t) older_alike;   /* by state: the one before it in `by_cells`, or TABLE_NONE */
    struct hash_map longer_cell; /* a cell's text and one more answer: the longer text */
    uint32_t *refusals;          /* for each letter, the states in which it is an `err` */
};

void table_init(struct table *table, const struct teacher *teacher, uint32_t bound);
void table_free(struct table *table);

/* Says whether the column was new. */
bool table_add_column(struct table *table, const Word *column);

/* Fills the table and moves rows into S until it is closed. In a large table, a row outside S gets
 * only the first columns and those that it takes to leave one state that it resembles. */
bool table_close(struct table *table);

/* Fills all of this one row, and makes it a state unless it equals
 * one. With `even_if_equal` it becomes a state anyway. Row 0 has to come first. */
bool table_seed(struct table *table, uint32_t row, bool even_if_equal);

/* The hypothesis of a closed table. */
struct mealy *table_hypothesis(const struct table *table);

static inline uint32_t table_extension(const struct table *table, uint32_t state, Letter letter)
{
    return table->extensions.at[(size_t)state * table->letters->len + letter];
}

/* Appends the row's word. */
void table_row_word(const struct table *table, uint32_t row, Word *word);

/* The answers with spaces between, or SYM_NONE if the tree does not have them yet. */
Sym table_cell(struct table *table, uint32_t row, size_t column);

/* A state that has every cell that the row has, or TABLE_NONE. */
uint32_t table_match(const struct table *table, uint32_t row);

typedef VEC(const Word *) Columns;

/* A few columns of a closed table that together tell this state from every other, the most telling
 * first. The caller frees the vector. */
Columns table_identifying_columns(const struct table *table, uint32_t state);

#endif
