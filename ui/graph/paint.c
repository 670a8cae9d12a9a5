#include "ui/graph/paint.h"

#include "base/hash.h"

struct stroke {
    const char *horizontal, *vertical;
    const char *corners[2][2]; /* by whether it opens to the north, and to the west */
    const char *ports[4];      /* by the way that the arrow leaves */
};

static const struct stroke strokes[] = {
    [EDGE_CALLIN] = {"─", "│", {{"╭", "╮"}, {"╰", "╯"}}, {"├", "┬", "┤", "┴"}},
    [EDGE_CALLBACK] = {"═", "║", {{"╔", "╗"}, {"╚", "╝"}}, {"╞", "╥", "╡", "╨"}},
    [EDGE_WAIT] = {"╌", "╎", {{"╭", "╮"}, {"╰", "╯"}}, {"├", "┬", "┤", "┴"}},
};

static const char *const heads[] = {[EAST] = "▶", [SOUTH] = "▼", [WEST] = "◀", [NORTH] = "▲"};

/* By whether the horizontal line is double, and the vertical one. */
static const char *const crossings[2][2] = {{"┼", "╫"}, {"╪", "╬"}};

Style paint_label_style(enum edge_kind kind, unsigned marks)
{
    if (marks & MARK_PATH)
        return STYLE_ACCENT | STYLE_REVERSE;
    if (marks & MARK_NEW)
        return STYLE_NEW;
    return kind == EDGE_CALLBACK ? STYLE_CALLBACK : STYLE_PLAIN;
}

Style paint_answer_style(Sym answer)
{
    if (answer == SYM_OK || answer == SYM_ERR)
        return answer == SYM_OK ? STYLE_PLAIN : STYLE_BAD;
    return answer < SYM_RESERVED ? STYLE_FAINT : STYLE_CALLBACK;
}

const char *paint_edge_stroke(enum edge_kind kind)
{
    return strokes[kind].horizontal;
}

/* Returns the corner after the last column and the last line that it wrote. */
static struct point paint_contents(struct area area, const struct drawing *drawing,
                                   const struct box *box, Style style)
{
    int after_name = area_text(area, 1, 0, style, sym_name(box->name));
    struct point end = {after_name, 1};
    bool beside = drawing->flat;
    VEC_FOREACH (loop, &box->loops)
        VEC_FOREACH (line, &loop->label) {
            int y = beside ? 0 : end.y++;
            int x = area_text(area, beside ? after_name + 1 : 1, y, STYLE_FAINT, "↺ ");
            x = area_text(area, x, y, paint_label_style(loop->kind, loop->marks), sym_name(*line));
            end.x = MAX(end.x, x);
            beside = false;
        }
    if (box->blocks) {
        int x = area_text(area, 1, end.y++, STYLE_BAD, sym_name(box->blocks));
        end.x = MAX(end.x, x);
    }
    return end;
}

struct point paint_box_size(const struct drawing *drawing, const struct box *box)
{
    struct point end = paint_contents((struct area){0}, drawing, box, 0);
    return (struct point){end.x + 3, end.y + 2};
}

static void paint_box(struct area area, const struct drawing *drawing, const struct box *box,
                      bool selected)
{
    bool real = box->state != DRAWING_NO_STATE;
    const struct stroke *stroke = &strokes[real ? EDGE_CALLIN : EDGE_WAIT];
    Style style = real ? STYLE_STATE : STYLE_FAINT;
    if (box->marks & MARK_NEW)
        style = STYLE_NEW;
    if (selected || box->marks & MARK_PATH)
        style = STYLE_ACCENT | STYLE_BOLD;
    area = area_part(area, box->at.x, box->at.y, box->at.width, box->at.height);
    for (int y = 0; y < area.height; y++) {
        bool rim = y == 0 || y == area.height - 1;
        int x = area_text(area, 0, y, style, rim ? stroke->corners[y > 0][0] : stroke->vertical);
        x = area_repeat(area, x, y, area.width - 2, style, rim ? stroke->horizontal : " ");
        area_text(area, x, y, style, rim ? stroke->corners[y > 0][1] : stroke->vertical);
    }
    if (selected)
        area_text(area, 1, 1, style, "▸");
    style |= STYLE_BOLD | (selected ? STYLE_REVERSE : 0);
    paint_contents(area_part(area, 1, 1, area.width - 2, area.height - 2), drawing, box,
                   real ? style : STYLE_PLAIN);
}

static enum way way_to(struct point from, struct point to)
{
    if (to.x != from.x)
        return to.x > from.x ? EAST : WEST;
    return to.y > from.y ? SOUTH : NORTH;
}

/* `drawn` remembers, for each cell with a line, 1 if that is single and 2 if it is double. */
static const char *line_glyph(const struct arrow *arrow, size_t i, struct hash_map *drawn)
{
    const struct stroke *stroke = &strokes[arrow->kind];
    struct point p = arrow->path.at[i];
    enum way back = way_to(p, arrow->path.at[i - 1]), on = way_to(p, arrow->path.at[i + 1]);
    bool vertical = on == NORTH || on == SOUTH;
    if (vertical != (back == NORTH || back == SOUTH))
        return stroke->corners[back == NORTH || on == NORTH][back == WEST || on == WEST];
    uint64_t key = hash_pair((uint32_t)p.x, (uint32_t)p.y);
    uint32_t under = hash_get(drawn, key);
    bool doubled = arrow->kind == EDGE_CALLBACK;
    hash_put(drawn, key, 1U + doubled);
    if (under)
        return vertical ? crossings[under - 1][doubled] : crossings[doubled][under - 1];
    return vertical ? stroke->vertical : stroke->horizontal;
}

static void paint_arrow(struct area area, const struct arrow *arrow, struct hash_map *drawn)
{
    Style style =
        arrow->marks & MARK_PATH ? STYLE_ACCENT | STYLE_BOLD : paint_label_style(arrow->kind, 0);
    const struct point *at = arrow->path.at;
    size_t last = arrow->path.len - 1;
    area_text(area, at[0].x, at[0].y, style, strokes[arrow->kind].ports[way_to(at[0], at[1])]);
    for (size_t i = 1; i < last; i++)
        area_text(area, at[i].x, at[i].y, style, line_glyph(arrow, i, drawn));
    enum way way = way_to(at[last - 1], at[last]);
    struct point head = at[way % 2 ? last : last - 1];
    area_text(area, head.x, head.y, style, heads[way]);

    struct rect label = arrow->label_at;
    area = area_part(area, label.x, label.y, label.width, label.height);
    for (int y = 0; y < label.height; y++)
        area_text(area, 0, y, paint_label_style(arrow->kind, arrow->marks),
                  sym_name(arrow->label.at[y]));
}

void paint_drawing(struct area area, const struct drawing *drawing, uint32_t selected)
{
    VEC_FOREACH (box, &drawing->boxes)
        paint_box(area, drawing, box, box->state == selected && selected != DRAWING_NO_STATE);
    struct rect first = drawing->boxes.at[0].at;
    area_text(area, first.x - DRAWING_ENTRY_WIDTH, first.y + 1, STYLE_PLAIN, "●▶");
    CLEANUP(hash_free) struct hash_map drawn = {0};
    VEC_FOREACH (arrow, &drawing->arrows)
        paint_arrow(area, arrow, &drawn);
}
