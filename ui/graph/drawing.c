#include "ui/graph/drawing.h"

#include <stdlib.h>
#include <string.h>

#include "format/prose.h"
#include "ui/term/charset.h"

enum {
    MOST_STATES = 40,
    MOST_ARROWS = 80,
    MOST_LABEL_LINES = 12,
    WIDEST_NAME = 60,
    LABEL_WRAP = 24,
    /* An edge gets a common source if this many states have it, and at most so many lack it. */
    SHARED_BY = 6,
    SHARED_BUT = 2,
};

struct builder {
    struct drawing *drawing;
    const struct typestate *typestate;
    size_t states; /* the boxes that are states */
};

bool marks_have_state(const struct marks *marks, uint32_t state)
{
    VEC_FOREACH (marked, &marks->states)
        if (*marked == state)
            return true;
    return false;
}

bool marks_have_edge(const struct marks *marks, struct edge_id edge)
{
    VEC_FOREACH (marked, &marks->edges)
        if (marked->state == edge.state && marked->index == edge.index)
            return true;
    return false;
}

void marks_free(struct marks *marks)
{
    VEC_FREE(&marks->states);
    VEC_FREE(&marks->edges);
}

const struct box *drawing_box(const struct drawing *drawing, uint32_t state)
{
    VEC_FOREACH (box, &drawing->boxes)
        if (box->state == state)
            return box;
    return NULL;
}

Sym drawing_blocks(const struct state *state)
{
    AUTO_FREE char *list = symvec_join(&state->blocks, ", ");
    return state->blocks.len ? sym_format("blocks: %s", list) : SYM_NONE;
}

static void add_state(struct builder *builder, uint32_t state, const struct marks *added)
{
    struct box box = {.state = state, .is_new = marks_have_state(added, state)};
    box.name = sym_format("%s%s", box.is_new ? "+" : "",
                          sym_name(typestate_state_name(builder->typestate, state)));
    box.blocks = drawing_blocks(&builder->typestate->states.at[state]);
    VEC_PUSH(&builder->drawing->boxes, box);
    builder->states++;
}

static bool has_edge(const struct state *state, const struct edge *like)
{
    VEC_FOREACH (edge, &state->edges)
        if (edge_same_label(edge, like) && edge->to == like->to)
            return true;
    return false;
}

/* The box that this edge leaves from: `own`, or the common source of all the edges like it. */
static int source_of(struct builder *builder, int own, const struct edge *edge)
{
    struct drawing *drawing = builder->drawing;
    SymVec lacking = {0};
    for (size_t i = 0; i < builder->states; i++) {
        uint32_t state = drawing->boxes.at[i].state;
        if (!has_edge(&builder->typestate->states.at[state], edge))
            VEC_PUSH(&lacking, typestate_state_name(builder->typestate, state));
    }
    bool shared = lacking.len <= SHARED_BUT && builder->states - lacking.len >= SHARED_BY;
    AUTO_FREE char *names = symvec_join(&lacking, ", ");
    Sym name = !shared ? SYM_NONE : sym_format("any state%s%s", *names ? " but " : "", names);
    VEC_FREE(&lacking);
    if (!shared)
        return own;
    for (size_t i = builder->states; i < drawing->boxes.len; i++)
        if (drawing->boxes.at[i].name == name)
            return (int)i;
    VEC_PUSH(&drawing->boxes, (struct box){.state = DRAWING_NO_STATE, .name = name});
    return (int)drawing->boxes.len - 1;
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

static void wrap_label(struct arrow *arrow, const SymVec *symbols)
{
    VEC_FOREACH (symbol, symbols) {
        const char *last = arrow->label.len ? sym_name(VEC_LAST(&arrow->label)) : NULL;
        const char *text = sym_name(*symbol), *chain = strstr(text, " then ");
        if (chain && arrow->from != arrow->to) {
            VEC_PUSH(&arrow->label, sym_intern_n(text, (size_t)(chain - text)));
            VEC_PUSH(&arrow->label, sym_intern(chain + 1));
        } else if (last && charset_width(last) + charset_width(text) < LABEL_WRAP) {
            VEC_LAST(&arrow->label) = sym_format("%s,%s", last, text);
        } else {
            VEC_PUSH(&arrow->label, *symbol);
        }
    }
    arrow->label_at.height = (int)arrow->label.len;
    VEC_FOREACH (line, &arrow->label)
        arrow->label_at.width = MAX(arrow->label_at.width, charset_width(sym_name(*line)));
}

/* A wait has a result only in a folded typestate, where that is the chain of callbacks. */
static Sym label_of(const struct edge *edge)
{
    if (edge->kind == EDGE_WAIT && edge->result)
        return sym_format("wait %s", sym_name(edge->result));
    return prose_label(edge);
}

/* Says whether the labels are small enough to draw. */
static bool label_arrows(Arrows *arrows, const struct typestate *typestate,
                         const struct marks *added)
{
    VEC_FOREACH (arrow, arrows) {
        SymVec symbols = {0}, changed = {0};
        VEC_FOREACH (id, &arrow->edges) {
            Sym symbol = label_of(&typestate->states.at[id->state].edges.at[id->index]);
            symvec_add(&symbols, symbol);
            if (marks_have_edge(added, *id))
                symvec_add(&changed, symbol);
        }
        VEC_FOREACH (symbol, &symbols)
            if (symvec_find(&changed, *symbol) >= 0)
                *symbol = sym_format("+%s", sym_name(*symbol));
        arrow->is_new = changed.len > 0;
        wrap_label(arrow, &symbols);
        VEC_FREE(&symbols);
        VEC_FREE(&changed);
        if (arrow->label_at.height > MOST_LABEL_LINES || arrow->label_at.width > WIDEST_NAME)
            return false;
    }
    return true;
}

static bool build(struct builder *builder, const struct marks *added)
{
    struct drawing *drawing = builder->drawing;
    const struct state *states = builder->typestate->states.at;
    add_state(builder, 0, added);
    for (size_t i = 0; i < builder->states; i++) {
        VEC_FOREACH (edge, &states[drawing->boxes.at[i].state].edges)
            if (!drawing_box(drawing, edge->to))
                add_state(builder, edge->to, added);
        if (builder->states > MOST_STATES)
            return false;
    }
    for (size_t i = 0; i < builder->states; i++) {
        uint32_t state = drawing->boxes.at[i].state;
        for (uint32_t index = 0; index < states[state].edges.len; index++) {
            const struct edge *edge = &states[state].edges.at[index];
            int from = source_of(builder, (int)i, edge);
            int to = (int)(drawing_box(drawing, edge->to) - drawing->boxes.at);
            struct arrow *arrow = arrow_between(drawing, from, to, edge->kind);
            VEC_PUSH(&arrow->edges, (struct edge_id){state, index});
            if (drawing->arrows.len > MOST_ARROWS)
                return false;
        }
    }
    VEC_FOREACH (box, &drawing->boxes)
        if (charset_width(sym_name(box->name)) > WIDEST_NAME ||
            charset_width(sym_name(box->blocks)) > WIDEST_NAME ||
            !label_arrows(&box->loops, builder->typestate, added))
            return false;
    return label_arrows(&drawing->arrows, builder->typestate, added);
}

struct drawing *drawing_new(const struct typestate *typestate, const struct marks *added)
{
    struct builder builder = {xcalloc(1, sizeof *builder.drawing), typestate, 0};
    if (typestate->states.len && build(&builder, added))
        return builder.drawing;
    drawing_free(builder.drawing);
    return NULL;
}

static void free_arrows(Arrows *arrows)
{
    VEC_FOREACH (arrow, arrows) {
        VEC_FREE(&arrow->edges);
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
