/* What the label of an edge says, in typestate DOT, the dialects of Mealy DOT, and DroidStar's. */
#ifndef CALLSTAR_FORMAT_DOT_LABEL_H
#define CALLSTAR_FORMAT_DOT_LABEL_H

#include <stdbool.h>

#include "base/sym.h"
#include "base/vec.h"
#include "format/dot_graph.h"

/* One input and its output. If `named`, the output is a callback or an observed result, however it
 * is spelled; otherwise it is SYM_OK, SYM_QUIET, SYM_ERR or SYM_OUTSIDE. */
struct dot_move {
    Sym input, output;
    bool named;
    Sym inlined; /* as in struct edge */
};

typedef VEC(struct dot_move) DotMoves;

/* These append the label's moves, and fail if it is empty or not of their kind. */
bool dot_label_typestate(const struct dot_edge *edge, bool reads_inline, DotMoves *moves);
bool dot_label_mealy(const struct dot_edge *edge, DotMoves *moves);
bool dot_label_droidstar(const struct dot_edge *edge, DotMoves *moves);

#endif
