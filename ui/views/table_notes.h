/* What the Table pane works out once for each snapshot: the new cells, widths and order. */
#ifndef CALLSTAR_UI_VIEWS_TABLE_NOTES_H
#define CALLSTAR_UI_VIEWS_TABLE_NOTES_H

#include "base/sym.h"
#include "base/vec.h"
#include "session/snapshot.h"

/* Zeroed notes are those of an empty table. */
struct table_notes {
    bool *is_new;      /* for each cell: the table's last change filled it in */
    int changed_row;   /* the unclosed row, or else the last with a new cell; or -1 */
    int *widths;       /* of each column's widest cell */
    int word_width;    /* of the widest row's word */
    int *order;        /* the columns, with those that tell the states apart first */
    bool has_unneeded; /* some cell is one for table_notes_unneeded() */
    bool has_outside;  /* some cell says `outside` */
};

/* `before` is NULL if the table has begun again. False if nothing has changed. */
bool table_notes_update(struct table_notes *notes, const struct table_view *before,
                        const struct table_view *now);
void table_notes_free(struct table_notes *notes);

/* Whether the cell is unknown in a row that has found its state without it. */
bool table_notes_unneeded(const struct table_view *table, size_t row, size_t column);

/* The inputs that lead to a row. */
SymVec table_notes_word(const struct table_view *table, size_t row);

#endif
