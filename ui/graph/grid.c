#include "ui/graph/grid.h"

#include <stdlib.h>

static void set(struct grid *grid, int x, int y, enum grid_content content)
{
    if (x >= 0 && y >= 0 && x < grid->width && y < grid->height)
        grid->cells[y * grid->width + x] = (uint8_t)content;
}

static void fill(struct grid *grid, struct rect rect, enum grid_content content)
{
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            set(grid, x, y, content);
}

static void add_box(struct grid *grid, struct rect at)
{
    fill(grid, at, GRID_BOX);
    fill(grid, (struct rect){at.x + 1, at.y, at.width - 2, at.height}, GRID_BORDER);
    fill(grid, (struct rect){at.x, at.y + 1, at.width, at.height - 2}, GRID_BORDER);
    fill(grid, (struct rect){at.x + 1, at.y + 1, at.width - 2, at.height - 2}, GRID_BOX);
}

bool grid_add_arrow(struct grid *grid, const struct arrow *arrow)
{
    const struct point *path = arrow->path.at;
    size_t last = arrow->path.len - 1;
    struct rect label = arrow->label_at;
    int under_label = 0;
    bool vertical = false;
    for (size_t i = 1; i < last; i++) {
        struct point before = path[i - 1], p = path[i], after = path[i + 1];
        for (size_t j = 0; j < i; j++)
            if (path[j].x == p.x && path[j].y == p.y)
                return false;
        enum grid_content content = before.x == after.x ? GRID_VERTICAL : GRID_JOINT;
        if (before.y == after.y)
            content = GRID_HORIZONTAL;
        if (rect_contains(label, p)) {
            under_label++;
            vertical = content == GRID_VERTICAL;
        }
        bool head = i + 1 == last && content == GRID_HORIZONTAL;
        bool crossing = grid_at(grid, p.x, p.y) != GRID_FREE;
        set(grid, p.x, p.y, head || crossing ? GRID_JOINT : content);
    }
    set(grid, path[0].x, path[0].y, GRID_PORT);
    set(grid, path[last].x, path[last].y, GRID_PORT);
    if (vertical) {
        struct rect padded = {label.x - 1, label.y, label.width + 2, label.height};
        under_label = 0;
        VEC_FOREACH (p, &arrow->path)
            under_label += rect_contains(padded, *p);
        fill(grid, padded, GRID_MARGIN);
    }
    fill(grid, label, GRID_LABEL);
    return under_label == (vertical ? label.height : label.width);
}

struct grid grid_new(const struct drawing *drawing)
{
    struct grid grid = {drawing->width, drawing->height,
                        xcalloc((size_t)drawing->width, (size_t)drawing->height)};
    VEC_FOREACH (box, &drawing->boxes)
        add_box(&grid, box->at);
    struct rect first = drawing->boxes.at[0].at;
    fill(&grid, (struct rect){first.x - DRAWING_ENTRY_WIDTH, first.y + 1, DRAWING_ENTRY_WIDTH, 1},
         GRID_JOINT);
    set(&grid, first.x - DRAWING_ENTRY_WIDTH - 1, first.y + 1, GRID_MARGIN);
    VEC_FOREACH (arrow, &drawing->arrows)
        if (arrow->path.len)
            grid_add_arrow(&grid, arrow);
    return grid;
}

void grid_free(struct grid *grid)
{
    free(grid->cells);
}
