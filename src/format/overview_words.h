/* The words that all the views of a chart share. None is cleaned. */
#ifndef CALLSTAR_FORMAT_OVERVIEW_WORDS_H
#define CALLSTAR_FORMAT_OVERVIEW_WORDS_H

#include "base/sym.h"
#include "model/findings.h"
#include "model/overview.h"

/* "not allowed", "crashes" and so on. MOVE_ALLOWED is for the moves that stay. */
const char *overview_words_kind(enum move_kind kind);

/* The section's moves of this kind that stay. The caller frees them. */
SymVec overview_words_staying(const struct section *section, enum move_kind kind);

/* The names of a group's nodes, or else of all the others. The caller frees them. */
SymVec overview_words_members(const struct chart *chart, const struct section *group, bool inside);

/* A section's heading in a list, and the name of its box in a drawing. */
Sym overview_words_title(const struct chart *chart, const struct section *section);
Sym overview_words_box(const struct chart *chart, const struct section *section);

/* Sentences on what the view and its chart leave out or fold. The caller frees them. */
SymVec overview_words_scope(const struct overview *view, const struct chart *chart);

/* The races of the view's callins, each like "`close` before `onConnect` has come (after
 * `connect`): `onConnect` is lost". They are those of the whole typestate, so that they replay. */
Findings overview_words_races(const struct overview *view);

#endif
