#include "ui/graph/grid.h"

#include <stdlib.h>

#include "base/xalloc.h"

static void set(struct grid *grid, int x, int y, enum ground ground)
{
    if (x >= 0 && y >= 0 && x < grid->width && y < grid->height)
        grid->cells[y * grid->width + x] = (uint8_t)ground;
}

static void fill(struct grid *grid, struct rect rect, enum ground ground)
{
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            set(grid, x, y, ground);
}

static void add_box(struct grid *grid, struct rect at)
{
    fill(grid, at, GROUND_BOX);
    fill(grid, (struct rect){at.x + 1, at.y, at.width - 2, at.height}, GROUND_BORDER);
    fill(grid, (struct rect){at.x, at.y + 1, at.width, at.height - 2}, GROUND_BORDER);
    fill(grid, (struct rect){at.x + 1, at.y + 1, at.width - 2, at.height - 2}, GROUND_BOX);
}

bool grid_add_arrow(struct grid *grid, const struct arrow *arrow)
{
    const struct point *path = arrow->path.at;
    size_t last = arrow->path.len - 1;
    struct rect label = arrow->label_at;
    int under_label = 0;
    bool upright = false;
    for (size_t i = 1; i < last; i++) {
        struct point before = path[i - 1], p = path[i], after = path[i + 1];
        for (size_t j = 0; j < i; j++)
            if (path[j].x == p.x && path[j].y == p.y)
                return false;
        enum ground ground = before.y == after.y   ? GROUND_ACROSS
                             : before.x == after.x ? GROUND_ALONG
                                                   : GROUND_JOINT;
        if (grid_within(label, p)) {
            under_label++;
            upright = ground == GROUND_ALONG;
        }
        bool head = i + 1 == last && ground == GROUND_ACROSS;
        bool crossing = grid_at(grid, p.x, p.y) != GROUND_FREE;
        set(grid, p.x, p.y, head || crossing ? GROUND_JOINT : ground);
    }
    set(grid, path[0].x, path[0].y, GROUND_PORT);
    set(grid, path[last].x, path[last].y, GROUND_PORT);
    if (upright) {
        struct rect padded = {label.x - 1, label.y, label.width + 2, label.height};
        under_label = 0;
        VEC_FOREACH (p, &arrow->path)
            under_label += grid_within(padded, *p);
        fill(grid, padded, GROUND_MARGIN);
    }
    fill(grid, label, GROUND_LABEL);
    return under_label == (upright ? label.height : label.width);
}

void grid_build(struct grid *grid, const struct drawing *drawing)
{
    free(grid->cells);
    *grid = (struct grid){drawing->width, drawing->height,
                          xcalloc((size_t)drawing->width, (size_t)drawing->height)};
    VEC_FOREACH (box, &drawing->boxes)
        add_box(grid, box->at);
    struct rect first = drawing->boxes.at[0].at;
    fill(grid, (struct rect){first.x - DRAWING_ENTRY_WIDTH, first.y + 1, DRAWING_ENTRY_WIDTH, 1},
         GROUND_JOINT);
    set(grid, first.x - DRAWING_ENTRY_WIDTH - 1, first.y + 1, GROUND_MARGIN);
    VEC_FOREACH (arrow, &drawing->arrows)
        if (arrow->path.len)
            grid_add_arrow(grid, arrow);
}

void grid_free(struct grid *grid)
{
    free(grid->cells);
    *grid = (struct grid){0};
}
