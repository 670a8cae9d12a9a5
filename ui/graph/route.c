/* An A* search. Its nodes are a cell, the heading on entering it, and whether the label is behind
 * us; laying the label is one move, across or down through a free rectangle. So a label always has
 * its room, and never has to be fitted in afterwards. */
#include "ui/graph/route.h"

#include <stdlib.h>

enum {
    COST_HORIZONTAL = 4, /* a cell is about twice as high as wide */
    COST_VERTICAL = 8,
    COST_BEND = 30,
    COST_CROSSING = 180,
    COST_CROWDED = 5,
    COST_BESIDE_LABEL = 6,
    COST_CRAMPED = 14,
    COST_CLOSE_PORT = 16,
};

enum {
    HEADINGS = 4,
    NO_LABEL = -1,
};

static const struct point headings[HEADINGS] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

struct node {
    struct point at;
    int heading;
    bool labelled;
    int cost;
    int parent;         /* or -1 */
    struct point label; /* where the move to here laid it; x is NO_LABEL otherwise */
};

struct heap_entry {
    int estimate, node;
};

struct route_search {
    const struct grid *grid;
    const struct arrow *arrow;
    struct rect from, to;
    VEC(struct node) nodes;
    VEC(struct heap_entry) heap;
    int *best; /* one more than the least cost, for each cell, heading and `labelled` */
};

static bool sooner(struct heap_entry a, struct heap_entry b)
{
    return a.estimate != b.estimate ? a.estimate < b.estimate : a.node > b.node;
}

static void heap_push(struct route_search *search, struct heap_entry entry)
{
    VEC_PUSH(&search->heap, entry);
    size_t i = search->heap.len - 1;
    for (; i && sooner(entry, search->heap.at[(i - 1) / 2]); i = (i - 1) / 2)
        search->heap.at[i] = search->heap.at[(i - 1) / 2];
    search->heap.at[i] = entry;
}

static int heap_pop(struct route_search *search)
{
    struct heap_entry *heap = search->heap.at, first = heap[0], last = heap[--search->heap.len];
    size_t i = 0;
    for (size_t child = 1; child < search->heap.len; i = child, child = 2 * i + 1) {
        child += child + 1 < search->heap.len && sooner(heap[child + 1], heap[child]);
        if (!sooner(heap[child], last))
            break;
        heap[i] = heap[child];
    }
    heap[i] = last;
    return first.node;
}

static int distance(struct rect rect, struct point p)
{
    return COST_HORIZONTAL * MAX(0, MAX(rect.x - p.x, p.x - (rect.x + rect.width - 1))) +
           COST_VERTICAL * MAX(0, MAX(rect.y - p.y, p.y - (rect.y + rect.height - 1)));
}

static int *best_of(const struct route_search *search, const struct node *node)
{
    int cell = node->at.y * search->grid->width + node->at.x;
    return &search->best[(cell * HEADINGS + node->heading) * 2 + node->labelled];
}

static void offer(struct route_search *search, struct node node)
{
    int *best = best_of(search, &node);
    if (*best && *best <= node.cost + 1)
        return;
    *best = node.cost + 1;
    VEC_PUSH(&search->nodes, node);
    int estimate = node.cost + distance(search->to, node.at);
    heap_push(search, (struct heap_entry){estimate, (int)search->nodes.len - 1});
}

static int crowding(const struct grid *grid, int x, int y)
{
    enum grid_content content = grid_at(grid, x, y);
    if (content == GRID_FREE || content == GRID_MARGIN)
        return 0;
    return content == GRID_LABEL ? COST_BESIDE_LABEL : COST_CROWDED;
}

/* An arrow is cheapest at the middle of a box's top and bottom, and the line of its name at the
 * sides. */
static int port_cost(const struct route_search *search, struct rect box, struct point p,
                     bool vertical)
{
    int side = search->arrow->side;
    if (!vertical)
        return abs(p.y - (side > 0 ? box.y + box.height - 2 : box.y + 1));
    const int columns[] = {box.x + 1, box.x + box.width / 2, box.x + box.width - 2};
    bool close = grid_at(search->grid, p.x - 1, p.y) == GRID_PORT ||
                 grid_at(search->grid, p.x + 1, p.y) == GRID_PORT;
    return abs(p.x - columns[side + 1]) + COST_CLOSE_PORT * close;
}

/* Not right beside a label, which would then seem to belong to either line. */
static bool is_crossable(const struct grid *grid, struct point p, bool going_across)
{
    if (going_across)
        return grid_at(grid, p.x, p.y) == GRID_VERTICAL;
    return grid_at(grid, p.x, p.y) == GRID_HORIZONTAL &&
           grid_at(grid, p.x - 1, p.y) != GRID_LABEL && grid_at(grid, p.x + 1, p.y) != GRID_LABEL;
}

/* Moves the node on by one cell, if it may go there. `may_end` and `may_cross` say what the cell
 * that it leaves allows. */
static void advance(struct route_search *search, struct node node, bool may_end, bool may_cross)
{
    struct point step = headings[node.heading];
    struct point p = node.at = (struct point){node.at.x + step.x, node.at.y + step.y};
    enum grid_content content = grid_at(search->grid, p.x, p.y);
    node.cost += step.x ? COST_HORIZONTAL : COST_VERTICAL;
    if (content == GRID_FREE)
        node.cost += crowding(search->grid, p.x + step.y, p.y + step.x) +
                     crowding(search->grid, p.x - step.y, p.y - step.x);
    else if (may_cross && is_crossable(search->grid, p, step.x))
        node.cost += COST_CROSSING;
    else if (may_end && content == GRID_BORDER && node.labelled && rect_contains(search->to, p))
        node.cost += port_cost(search, search->to, p, !step.x);
    else
        return;
    offer(search, node);
}

/* Lays the label at `label` on the way to the cell after `last`. It needs one more cell at either
 * end: for its line if that is horizontal, else for a blank. */
static void lay_label(struct route_search *search, struct node node, struct point label,
                      struct point last)
{
    struct rect size = search->arrow->label_at;
    bool vertical = !headings[node.heading].x;
    for (int y = label.y; y < label.y + size.height; y++)
        for (int x = label.x - 1; x <= label.x + size.width; x++) {
            bool end = x < label.x || x == label.x + size.width;
            enum grid_content content = grid_at(search->grid, x, y);
            if (content != GRID_FREE && !(content == GRID_MARGIN && vertical && end))
                return;
        }
    int crowded = 0;
    for (int x = label.x; x < label.x + size.width; x++)
        crowded += crowding(search->grid, x, label.y - 1) +
                   crowding(search->grid, x, label.y + size.height);
    struct point middle = {label.x + size.width / 2, label.y + size.height / 2};
    node.cost += COST_HORIZONTAL * abs(last.x - node.at.x) +
                 COST_VERTICAL * abs(last.y - node.at.y) + 2 * crowded / size.width +
                 (vertical ? size.width / 2 : 0) +
                 abs(distance(search->from, middle) - distance(search->to, middle)) / 4;
    /* Where there is room, some of the line shows on either side of the label. */
    struct point step = headings[node.heading];
    struct point ahead = {last.x + step.x, last.y + step.y};
    node.cost += COST_CRAMPED * (rect_contains(search->from, node.at) && vertical);
    node.cost += COST_CRAMPED * rect_contains(search->to, ahead);
    node.at = last;
    node.label = label;
    node.labelled = true;
    advance(search, node, vertical, false);
}

static void try_labels(struct route_search *search, struct node node)
{
    int width = search->arrow->label_at.width, height = search->arrow->label_at.height;
    struct point p = node.at, step = headings[node.heading];
    if (step.x && height == 1) {
        struct point label = {step.x > 0 ? p.x + 2 : p.x - 1 - width, p.y};
        lay_label(search, node, label, (struct point){p.x + step.x * (width + 1), p.y});
    } else if (step.y) {
        /* The line goes through the label's end, middle or beginning. */
        for (int side = -1; side <= 1; side++) {
            struct node biased = node;
            biased.cost += COST_CROWDED * abs(side - search->arrow->side);
            struct point label = {p.x - (width - 1) * (1 - side) / 2,
                                  step.y > 0 ? p.y + 1 : p.y - height};
            lay_label(search, biased, label, (struct point){p.x, p.y + step.y * height});
        }
    }
}

static void expand(struct route_search *search, int index)
{
    struct node here = search->nodes.at[index];
    bool may_turn = grid_at(search->grid, here.at.x, here.at.y) == GRID_FREE;
    for (int turn = -may_turn; turn <= may_turn; turn++) {
        struct node next = here;
        next.heading = (here.heading + turn + HEADINGS) % HEADINGS;
        next.cost += turn ? COST_BEND : 0;
        next.parent = index;
        next.label.x = NO_LABEL;
        /* An arrowhead stands on a box's top or bottom, but in a cell of its own at a side. */
        advance(search, next, headings[next.heading].y || (may_turn && !turn), true);
        if (!here.labelled)
            try_labels(search, next);
    }
}

static void offer_ports(struct route_search *search)
{
    struct rect box = search->from;
    for (int y = box.y; y < box.y + box.height; y++)
        for (int x = box.x; x < box.x + box.width; x++) {
            if (grid_at(search->grid, x, y) != GRID_BORDER)
                continue;
            int heading = x == box.x ? WEST : EAST;
            if (y == box.y || y == box.y + box.height - 1)
                heading = y == box.y ? NORTH : SOUTH;
            struct node port = {{x, y}, heading, .parent = -1, .label.x = NO_LABEL};
            port.cost = port_cost(search, box, port.at, headings[heading].y);
            offer(search, port);
        }
}

static void trace_back(const struct route_search *search, int index, struct arrow *arrow)
{
    const struct node *node = &search->nodes.at[index];
    for (; node->parent >= 0; node = &search->nodes.at[node->parent]) {
        struct point end = search->nodes.at[node->parent].at, step = headings[node->heading];
        for (struct point p = node->at; p.x != end.x || p.y != end.y; p.x -= step.x, p.y -= step.y)
            VEC_PUSH(&arrow->path, p);
        if (node->label.x != NO_LABEL) {
            arrow->label_at.x = node->label.x;
            arrow->label_at.y = node->label.y;
        }
    }
    VEC_PUSH(&arrow->path, node->at);
    for (struct point *a = arrow->path.at, *b = &VEC_LAST(&arrow->path); a < b; a++, b--) {
        struct point swapped = *a;
        *a = *b;
        *b = swapped;
    }
}

int route_arrow(struct grid *grid, const struct drawing *drawing, struct arrow *arrow, size_t *work)
{
    struct route_search search = {
        .grid = grid,
        .arrow = arrow,
        .from = drawing->boxes.at[arrow->from].at,
        .to = drawing->boxes.at[arrow->to].at,
        .best = xcalloc((size_t)grid->width * (size_t)grid->height, sizeof(int) * HEADINGS * 2),
    };
    int cost = -1;
    arrow->path.len = 0;
    offer_ports(&search);
    while (search.heap.len) {
        int index = heap_pop(&search);
        const struct node *node = &search.nodes.at[index];
        if (rect_contains(search.to, node->at)) {
            trace_back(&search, index, arrow);
            cost = grid_add_arrow(grid, arrow) ? node->cost : -1;
            break;
        }
        if (*best_of(&search, node) == node->cost + 1)
            expand(&search, index);
    }
    *work += search.nodes.len + (size_t)(grid->width * grid->height / 16);
    VEC_FREE(&search.nodes);
    VEC_FREE(&search.heap);
    free(search.best);
    return cost;
}
