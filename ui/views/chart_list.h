/* A chart as a list, in the words of `callstar show`. */
#ifndef CALLSTAR_UI_VIEWS_CHART_LIST_H
#define CALLSTAR_UI_VIEWS_CHART_LIST_H

#include "ui/charts.h"
#include "ui/scroll.h"

/* A section's heading, one of its moves, or a line on those of one kind that stay. */
struct chart_entry {
    const struct section *section;
    const struct resting_move *move; /* or NULL */
    Sym text;
    Style style;
    bool is_heading;
};

/* A zeroed one is empty. */
struct chart_list {
    const struct chart *chart;
    const struct hash_map *marks;
    VEC(struct chart_entry) entries;
    struct scroll scroll;
    uint32_t selected; /* a state, or SCREEN_NO_STATE */
};

/* The chart and the marks have to outlive the list's use. The scroll stays as it is. */
void chart_list_fill(struct chart_list *list, const struct chart *chart,
                     const struct hash_map *marks);

/* The cursor follows the selected state, if the list has that. */
void chart_list_paint(struct chart_list *list, struct area area, struct strbuf *note);

/* Says whether the key moved the cursor, and sets `selected` to the state under it. */
bool chart_list_move(struct chart_list *list, int key);

/* The place of the selected state's heading, or -1. A folded list lacks the states between rests.
 */
int chart_list_find_selected(const struct chart_list *list);

#endif
