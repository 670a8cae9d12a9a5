/* The words that the text, the picture and the Markdown page of a view share. None is cleaned. */
#ifndef CALLSTAR_FORMAT_OVERVIEW_WORDS_H
#define CALLSTAR_FORMAT_OVERVIEW_WORDS_H

#include <stdint.h>

#include "base/sym.h"
#include "model/overview.h"

/* `connect? then onConnect!`. */
Sym overview_words_label(const struct resting_move *move);

/* "not allowed", "crashes" and so on. MOVE_ALLOWED is for the moves that stay. */
const char *overview_words_kind(enum move_kind kind);

/* The moves of this kind that stay: their labels if they are allowed, and else their inputs. The
 * caller frees them. */
SymVec overview_words_staying(const Moves *moves, enum move_kind kind);

/* The title of a product, or of a feature by the inputs that change it; otherwise SYM_NONE. */
Sym overview_words_group(const struct overview *view, uint32_t group);

/* "`close` before `onConnect` has come (after `connect`): `onConnect` is lost". */
Sym overview_words_race(const struct race *race);

/* Sentences on what the view leaves out or folds. The caller frees them. */
SymVec overview_words_scope(const struct overview *view);

#endif
