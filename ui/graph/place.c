#include "ui/graph/place.h"

#include <math.h>
#include <stdlib.h>

#include "ui/graph/paint.h"

enum {
    COST_DISTANCE = 10,
    COST_BEND = 6,
    COST_BACKWARD = 2,
    COST_BLOCKED = 16,
    COST_CROSSING = 22,
    COST_START = 7,
    MOVES_PER_BOX = 120,
};

static int side(struct point a, struct point b, struct point of)
{
    int turn = (b.x - a.x) * (of.y - a.y) - (b.y - a.y) * (of.x - a.x);
    return (turn > 0) - (turn < 0);
}

static bool lies_between(struct point a, struct point b, struct point p)
{
    return !side(a, b, p) && (p.x - a.x) * (p.x - b.x) + (p.y - a.y) * (p.y - b.y) < 0;
}

static int cost_of(const struct drawing *drawing)
{
    const struct box *boxes = drawing->boxes.at;
    int cost = COST_START * (boxes[0].slot.x + boxes[0].slot.y);
    VEC_FOREACH (arrow, &drawing->arrows) {
        struct point a = boxes[arrow->from].slot, b = boxes[arrow->to].slot;
        cost += COST_DISTANCE * (abs(a.x - b.x) + abs(a.y - b.y));
        cost += COST_BEND * (a.x != b.x && a.y != b.y) + COST_BACKWARD * (b.x < a.x || b.y < a.y);
        if (abs(a.x - b.x) + abs(a.y - b.y) == 1)
            continue;
        VEC_FOREACH (box, &drawing->boxes)
            cost += COST_BLOCKED * lies_between(a, b, box->slot);
        VEC_FOREACH (other, &drawing->arrows) {
            struct point c = boxes[other->from].slot, d = boxes[other->to].slot;
            if (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0)
                cost += COST_CROSSING;
        }
    }
    return cost;
}

/* Whichever box is in that slot takes the moved one's place. */
static void move(struct drawing *drawing, struct box *moved, struct point slot)
{
    VEC_FOREACH (box, &drawing->boxes)
        if (box->slot.x == slot.x && box->slot.y == slot.y)
            box->slot = moved->slot;
    moved->slot = slot;
}

size_t place_slots(struct drawing *drawing, int columns, int rows, struct rng *rng)
{
    size_t count = drawing->boxes.len, moves = MOVES_PER_BOX * count;
    for (int i = 0; i < (int)count; i++)
        drawing->boxes.at[i].slot = (struct point){i % columns, i / columns};
    int cost = cost_of(drawing);
    for (size_t left = moves; left; left--) {
        struct box *box = &drawing->boxes.at[rng_below(rng, count)];
        struct point was = box->slot, slot;
        slot.x = (int)rng_below(rng, (size_t)columns);
        slot.y = (int)rng_below(rng, (size_t)rows);
        move(drawing, box, slot);
        int now = cost_of(drawing);
        double heat = 2.0 * COST_DISTANCE * (double)left / (double)moves;
        if (now <= cost || (double)rng_below(rng, 1000) < 1000 * exp((cost - now) / heat))
            cost = now;
        else
            move(drawing, box, was);
    }
    return moves * drawing->arrows.len * (drawing->arrows.len + count) / 64;
}

/* Counts the arrows between the same two boxes, and gives the first and the last a side each. */
static int assign_side(const struct drawing *drawing, struct arrow *arrow)
{
    int twins = 0, before = 0;
    VEC_FOREACH (other, &drawing->arrows)
        if (MIN(other->from, other->to) == MIN(arrow->from, arrow->to) &&
            MAX(other->from, other->to) == MAX(arrow->from, arrow->to)) {
            twins++;
            before += other < arrow;
        }
    arrow->side = (before == twins - 1) - (before == 0);
    return twins;
}

/* A column or a row of slots. */
struct band {
    int start, size, gap;
};

static int spread(struct band *bands, int count, int gap, int margin)
{
    int at = margin;
    for (int i = 0; i < count; i++) {
        bands[i].start = at;
        if (bands[i].size)
            at += bands[i].size + MAX(bands[i].gap, gap);
    }
    return at - gap + margin;
}

void place_boxes(struct drawing *drawing, int gap_x, int gap_y, bool narrow)
{
    int count = 1, widest = 0, tallest = 0;
    VEC_FOREACH (box, &drawing->boxes)
        count = MAX(count, 1 + MAX(box->slot.x, box->slot.y));
    struct band *columns = xcalloc((size_t)count, sizeof *columns);
    struct band *rows = xcalloc((size_t)count, sizeof *rows);

    VEC_FOREACH (box, &drawing->boxes) {
        int degree = 0;
        VEC_FOREACH (arrow, &drawing->arrows)
            degree +=
                &drawing->boxes.at[arrow->from] == box || &drawing->boxes.at[arrow->to] == box;
        struct point size = paint_box_size(drawing, box);
        struct band *column = &columns[box->slot.x], *row = &rows[box->slot.y];
        column->size = MAX(column->size, MAX(size.x, 2 * degree - 1));
        row->size = MAX(row->size, size.y);
    }
    VEC_FOREACH (arrow, &drawing->arrows) {
        struct point a = drawing->boxes.at[arrow->from].slot, b = drawing->boxes.at[arrow->to].slot;
        struct band *column = &columns[MIN(a.x, b.x)], *row = &rows[MIN(a.y, b.y)];
        int twins = assign_side(drawing, arrow);
        if (a.y == b.y && abs(a.x - b.x) == 1) {
            column->gap = MAX(column->gap, arrow->label_at.width + MIN(gap_x, 5));
            row->size = MAX(row->size, twins + 2);
        } else if (a.x == b.x && abs(a.y - b.y) == 1) {
            row->gap = MAX(row->gap, arrow->label_at.height + gap_y - 1);
        }
        widest = MAX(widest, arrow->label_at.width);
        tallest = MAX(tallest, arrow->label_at.height);
    }
    drawing->width = spread(columns, count, gap_x, narrow ? gap_x : widest + gap_x);
    drawing->height = spread(rows, count, gap_y, tallest + gap_y);
    VEC_FOREACH (box, &drawing->boxes) {
        struct band column = columns[box->slot.x], row = rows[box->slot.y];
        box->at = (struct rect){column.start, row.start, column.size, row.size};
    }
    free(columns);
    free(rows);
}
