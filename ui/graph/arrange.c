#include "ui/graph/arrange.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/rng.h"
#include "ui/graph/compact.h"
#include "ui/graph/grid.h"
#include "ui/graph/place.h"
#include "ui/graph/route.h"

enum {
    WORK = 3000000, /* a few tenths of a second */
    WORK_UNTIL_FIRST = 10 * WORK,
    TRIES_PER_BOX = 60,
    COST_OVERFLOW = 900,
    COST_EXTRA_COLUMN = 40,
    COST_EXTRA_ROW = 100,
    FAILED = INT_MAX,
};

/* The choices and seeds that determine one arrangement. */
struct recipe {
    int columns, rows, gap_x, gap_y;
    bool flat, narrow;
    uint64_t slot_seed, route_seed;
};

struct arranger {
    struct drawing *drawing;
    int width, height;
    const atomic_bool *cancel;
    size_t work;
};

static int span(const struct drawing *drawing, const struct arrow *arrow)
{
    struct point a = drawing->boxes.at[arrow->from].slot, b = drawing->boxes.at[arrow->to].slot;
    return abs(a.x - b.x) + abs(a.y - b.y);
}

/* Short arrows go first, and those of one length in a random order. */
static int route_all(struct arranger *arranger, struct rng rng)
{
    struct drawing *drawing = arranger->drawing;
    VEC_FOREACH (arrow, &drawing->arrows)
        arrow->path.len = 0;
    CLEANUP(grid_free) struct grid grid = grid_new(drawing);
    int total = 0;
    for (size_t left = drawing->arrows.len; left && total != FAILED; left--) {
        struct arrow *next = NULL;
        int least = INT_MAX;
        VEC_FOREACH (arrow, &drawing->arrows) {
            int rank = 100 * span(drawing, arrow) + (int)rng_below(&rng, 100);
            if (!arrow->path.len && rank < least) {
                next = arrow;
                least = rank;
            }
        }
        int cost = route_arrow(&grid, drawing, next, &arranger->work);
        total = cost < 0 || atomic_load(arranger->cancel) ? FAILED : total + cost;
    }
    return total;
}

/* Arranges the drawing, and says how bad the result is. */
static int try_layout(struct arranger *arranger, struct recipe recipe)
{
    struct drawing *drawing = arranger->drawing;
    drawing->flat = recipe.flat;
    arranger->work +=
        place_slots(drawing, recipe.columns, recipe.rows, &(struct rng){recipe.slot_seed});
    place_boxes(drawing, recipe.gap_x, recipe.gap_y, recipe.narrow);
    int cost = route_all(arranger, (struct rng){recipe.route_seed});
    if (cost == FAILED)
        return FAILED;
    compact_drawing(drawing);
    int columns = MAX(0, drawing->width - arranger->width);
    int rows = MAX(0, drawing->height - arranger->height);
    return cost + drawing->width + 2 * drawing->height + COST_OVERFLOW * (columns || rows) +
           COST_EXTRA_COLUMN * columns + COST_EXTRA_ROW * rows;
}

static int pick(struct rng *rng, int least, int most)
{
    return least + (int)rng_below(rng, (size_t)most - (size_t)least + 1);
}

/* `slack` widens the gaps, for a drawing whose arrows have not found their way so far. */
static struct recipe random_recipe(struct rng *rng, int boxes, int slack)
{
    int root = (int)ceil(sqrt(boxes));
    struct recipe recipe = {.columns = pick(rng, MAX(1, root - 2), MIN(boxes, root + 2))};
    recipe.rows = (boxes + recipe.columns - 1) / recipe.columns + (pick(rng, 0, 2) == 0);
    recipe.gap_x = pick(rng, 3, 9) + 3 * slack;
    recipe.gap_y = pick(rng, 1, 4) + slack;
    recipe.flat = pick(rng, 0, 1);
    recipe.narrow = pick(rng, 0, 1);
    recipe.slot_seed = rng_next(rng);
    recipe.route_seed = rng_next(rng);
    return recipe;
}

bool arrange_drawing(struct drawing *drawing, int width, int height, const atomic_bool *cancel)
{
    struct arranger arranger = {drawing, width, height, cancel, 0};
    struct rng rng = {0};
    struct recipe best = {0};
    int boxes = (int)drawing->boxes.len, least = FAILED, slack = (int)drawing->arrows.len / 16;
    for (int try = 0; try < TRIES_PER_BOX * boxes && !atomic_load(cancel); try++) {
        if (arranger.work > (least == FAILED ? WORK_UNTIL_FIRST : WORK))
            break;
        struct recipe recipe = random_recipe(&rng, boxes, slack);
        /* Later on, every other try keeps the best slots so far, and varies the rest. */
        bool late = arranger.work > WORK / 2 || try > TRIES_PER_BOX * boxes / 2;
        if (least != FAILED && late && try % 2) {
            recipe.columns = best.columns;
            recipe.rows = best.rows;
            recipe.slot_seed = best.slot_seed;
        }
        int cost = try_layout(&arranger, recipe);
        if (cost < least) {
            least = cost;
            best = recipe;
        }
        slack += least == FAILED && try % 4 == 3;
    }
    return least != FAILED && try_layout(&arranger, best) != FAILED;
}
