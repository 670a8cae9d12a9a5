/* The entries of an outline, with as many lines for each as the width calls for. */
#ifndef CALLSTAR_UI_VIEWS_OUTLINE_LIST_H
#define CALLSTAR_UI_VIEWS_OUTLINE_LIST_H

#include "ui/outline.h"
#include "ui/scroll.h"
#include "ui/term/canvas.h"

struct outline_list {
    const struct outline *outline;
    const OutlineEntries *entries;
    uint32_t selected; /* a state of the outline, or OUTLINE_NO_STATE */
};

/* The cursor follows the selected state, if the list has that. */
void outline_list_paint(const struct outline_list *list, struct area area, struct scroll *scroll,
                        struct strbuf *note);

/* Says whether the key moved the cursor, and sets `selected` to the state under it. */
bool outline_list_move(struct outline_list *list, struct scroll *scroll, int key);

/* Whether the list has the selected state. A folded one lacks those between rests. */
bool outline_list_has_selected(const struct outline_list *list);

#endif
