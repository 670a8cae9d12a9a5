/* A typestate as a list of its transitions, for where a drawing would not serve. */
#ifndef CALLSTAR_UI_VIEWS_TRANSITIONS_H
#define CALLSTAR_UI_VIEWS_TRANSITIONS_H

#include "ui/graph/drawing.h"
#include "ui/scroll.h"

struct transitions {
    const struct typestate *typestate;
    const struct marks *added, *path;
    uint32_t selected; /* a state, or DRAWING_NO_STATE */
};

/* The scroll is of lines, and its cursor follows the selected state. */
void transitions_paint(const struct transitions *list, struct area area, struct scroll *scroll,
                       struct strbuf *note);

/* Says whether the key moved the cursor, and sets `selected` to the state under it. */
bool transitions_move(struct transitions *list, struct scroll *scroll, int key);

#endif
