#include "ui/graph/squeeze.h"

#include <stdlib.h>

#include "base/xalloc.h"
#include "ui/graph/grid.h"

/* The grid seen along one axis: a slice is a column if `across`, else a row. */
struct slices {
    const struct grid *grid;
    bool across;
    int count, length;
};

static enum ground ground_at(const struct slices *slices, int slice, int at)
{
    if (slice < 0 || slice >= slices->count)
        return GROUND_FREE;
    enum ground ground =
        slices->across ? grid_at(slices->grid, slice, at) : grid_at(slices->grid, at, slice);
    return ground == GROUND_MARGIN ? GROUND_FREE : ground;
}

/* `kept` is the last slice before this one that stays. */
static bool is_slack(const struct slices *slices, int slice, int kept)
{
    enum ground line = slices->across ? GROUND_ACROSS : GROUND_ALONG;
    for (int at = 0; at < slices->length; at++) {
        enum ground ground = ground_at(slices, slice, at);
        enum ground before = ground_at(slices, kept, at), after = ground_at(slices, slice + 1, at);
        bool by_label = before == GROUND_LABEL || after == GROUND_LABEL;
        if (ground == line) {
            if (before != line && after != line && (slices->across || by_label))
                return false;
        } else if (ground != GROUND_FREE || (before && after && (slices->across || by_label))) {
            return false;
        }
    }
    return true;
}

/* Each slice's new number, or -1. */
static int *renumber(struct slices slices, int *count)
{
    int *numbers = xcalloc((size_t)slices.count, sizeof *numbers);
    *count = 0;
    for (int slice = 0, kept = -1; slice < slices.count; slice++) {
        numbers[slice] = is_slack(&slices, slice, kept) ? -1 : (*count)++;
        if (numbers[slice] >= 0)
            kept = slice;
    }
    return numbers;
}

void squeeze_drawing(struct drawing *drawing)
{
    struct grid grid = {0};
    grid_build(&grid, drawing);
    int *xs = renumber((struct slices){&grid, true, grid.width, grid.height}, &drawing->width);
    int *ys = renumber((struct slices){&grid, false, grid.height, grid.width}, &drawing->height);
    VEC_FOREACH (box, &drawing->boxes) {
        box->at.x = xs[box->at.x];
        box->at.y = ys[box->at.y];
    }
    VEC_FOREACH (arrow, &drawing->arrows) {
        arrow->label_at.x = xs[arrow->label_at.x];
        arrow->label_at.y = ys[arrow->label_at.y];
        size_t kept = 0;
        VEC_FOREACH (p, &arrow->path)
            if (xs[p->x] >= 0 && ys[p->y] >= 0)
                arrow->path.at[kept++] = (struct point){xs[p->x], ys[p->y]};
        arrow->path.len = kept;
    }
    free(xs);
    free(ys);
    grid_free(&grid);
}
