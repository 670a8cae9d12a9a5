#include "ui/graph/drawing.h"

#include <stdlib.h>

#include "format/overview_words.h"
#include "ui/term/charset.h"

enum {
    /* Beyond these, the arrows cannot be followed, or take too long to route. */
    MOST_ARROWS = 80,
    MOST_LABEL_LINES = 12,
    WIDEST_NAME = 60,
    LABEL_WRAP = 24, /* short labels share a line up to this width */
};

const struct box *drawing_box(const struct drawing *drawing, uint32_t state)
{
    VEC_FOREACH (box, &drawing->boxes)
        if (box->state == state)
            return box;
    return NULL;
}

static struct arrow *arrow_between(struct drawing *drawing, int from, int to, enum edge_kind kind)
{
    Arrows *arrows = from == to ? &drawing->boxes.at[from].loops : &drawing->arrows;
    VEC_FOREACH (arrow, arrows)
        if (arrow->from == from && arrow->to == to && arrow->kind == kind)
            return arrow;
    VEC_PUSH(arrows, (struct arrow){.from = from, .to = to, .kind = kind});
    return &VEC_LAST(arrows);
}

static void add_line(struct arrow *arrow, Sym text)
{
    VEC_PUSH(&arrow->label, text);
    arrow->label_at.height++;
    arrow->label_at.width = MAX(arrow->label_at.width, charset_width(sym_name(text)));
}

/* A chain gets a line of its own on an arrow, where width is scarce. */
static void add_label(struct arrow *arrow, const struct resting_move *move, unsigned marks)
{
    bool split = move->later && arrow->from != arrow->to;
    Sym text = sym_format("%s%s", marks & MARK_NEW ? "+" : "",
                          sym_name(split ? move->label : resting_move_text(move)));
    const char *last = arrow->label.len ? sym_name(VEC_LAST(&arrow->label)) : NULL;
    if (last && !split && charset_width(last) + charset_width(sym_name(text)) < LABEL_WRAP) {
        text = sym_format("%s,%s", last, sym_name(text));
        arrow->label_at.height = (int)--arrow->label.len;
    }
    add_line(arrow, text);
    if (split)
        add_line(arrow, move->later);
    arrow->marks |= marks;
}

/* Says whether it is small enough to draw. */
static bool add_box(struct drawing *drawing, const struct chart *chart,
                    const struct section *section, const struct hash_map *marks)
{
    struct box box = {.state = DRAWING_NO_STATE};
    if (section->kind == SECTION_NODE) {
        box.state = chart_state(chart, section)->state;
        box.marks = chart_marks(chart, section, SYM_NONE, marks);
    }
    box.name = sym_format("%s%s", box.marks & MARK_NEW ? "+" : "",
                          sym_name(overview_words_box(chart, section)));
    AUTO_VEC SymVec blocks = overview_words_staying(section, MOVE_BLOCKS);
    AUTO_FREE char *list = symvec_join(&blocks, ", ");
    box.blocks =
        blocks.len ? sym_format("%s: %s", overview_words_kind(MOVE_BLOCKS), list) : SYM_NONE;
    int from = (int)drawing->boxes.len;
    VEC_PUSH(&drawing->boxes, box);
    VEC_FOREACH (move, &section->moves) {
        if (move->kind != MOVE_ALLOWED)
            continue;
        int to = move->edge.to == MOVE_STAYS ? from : (int)move->edge.to;
        struct arrow *arrow = arrow_between(drawing, from, to, move->edge.kind);
        add_label(arrow, move, chart_marks(chart, section, move->label, marks));
        if (arrow->label_at.height > MOST_LABEL_LINES || arrow->label_at.width > WIDEST_NAME)
            return false;
    }
    return drawing->arrows.len <= MOST_ARROWS && charset_width(sym_name(box.name)) <= WIDEST_NAME &&
           charset_width(sym_name(box.blocks)) <= WIDEST_NAME;
}

struct drawing *drawing_new(const struct chart *chart, const struct hash_map *marks)
{
    struct drawing *drawing = xcalloc(1, sizeof *drawing);
    bool fits = chart->nodes.len && chart->nodes.len <= DRAWING_MOST_STATES;
    VEC_FOREACH (node, &chart->nodes)
        fits = fits && add_box(drawing, chart, node, marks);
    VEC_FOREACH (group, &chart->groups)
        fits = fits && (!group->moves.len || add_box(drawing, chart, group, marks));
    if (fits)
        return drawing;
    drawing_free(drawing);
    return NULL;
}

static void free_arrows(Arrows *arrows)
{
    VEC_FOREACH (arrow, arrows) {
        VEC_FREE(&arrow->label);
        VEC_FREE(&arrow->path);
    }
    VEC_FREE(arrows);
}

void drawing_free(struct drawing *drawing)
{
    if (!drawing)
        return;
    VEC_FOREACH (box, &drawing->boxes)
        free_arrows(&box->loops);
    VEC_FREE(&drawing->boxes);
    free_arrows(&drawing->arrows);
    free(drawing);
}
