#include "ui/graph/compact.h"

#include <stdlib.h>

#include "ui/graph/grid.h"

/* The grid seen along one axis: a slice is a column if `columns`, else a row. */
struct slices {
    const struct grid *grid;
    bool columns;
    int count, length;
};

static enum grid_content content_at(const struct slices *slices, int slice, int at)
{
    if (slice < 0 || slice >= slices->count)
        return GRID_FREE;
    enum grid_content content =
        slices->columns ? grid_at(slices->grid, slice, at) : grid_at(slices->grid, at, slice);
    return content == GRID_MARGIN ? GRID_FREE : content;
}

/* `kept` is the last slice before this one that stays. */
static bool is_removable(const struct slices *slices, int slice, int kept)
{
    enum grid_content line = slices->columns ? GRID_HORIZONTAL : GRID_VERTICAL;
    for (int at = 0; at < slices->length; at++) {
        enum grid_content content = content_at(slices, slice, at);
        enum grid_content before = content_at(slices, kept, at),
                          after = content_at(slices, slice + 1, at);
        bool by_label = before == GRID_LABEL || after == GRID_LABEL;
        if (content == line) {
            if (before != line && after != line && (slices->columns || by_label))
                return false;
        } else if (content != GRID_FREE ||
                   (before != GRID_FREE && after != GRID_FREE && (slices->columns || by_label))) {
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
        numbers[slice] = is_removable(&slices, slice, kept) ? -1 : (*count)++;
        if (numbers[slice] >= 0)
            kept = slice;
    }
    return numbers;
}

void compact_drawing(struct drawing *drawing)
{
    CLEANUP(grid_free) struct grid grid = grid_new(drawing);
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
}
