#include "format/diagram.h"

#include <string.h>

#include "base/hash.h"
#include "format/overview_words.h"
#include "format/prose.h"
#include "model/pairs.h"

enum {
    MOST_EDGES_WITH_LOOPS = 10, /* Graphviz leads other arrows through the labels of loops */
    MOST_PAIRS = 2000,          /* Graphviz takes about a minute for so many */
    WIDEST_NOTE = 42,
};

static struct diagram diagram_begin(Sym title)
{
    struct diagram diagram = {.title = title};
    diagram.legend[DIAGRAM_CALLIN] = sym_intern("callin?");
    diagram.legend[DIAGRAM_CALLBACK] = sym_intern("callback!");
    diagram.legend[DIAGRAM_WAIT] = sym_intern("time passes");
    diagram.legend[DIAGRAM_BROKEN] = sym_intern("the way that breaks a line");
    return diagram;
}

/* Each clause gets a line, since the whole can be wider than the picture. */
static void add_origin(struct diagram *diagram, Sym origin)
{
    for (const char *at = sym_name(origin); *at; at += strspn(at, " ")) {
        const char *end = strstr(at, "; ");
        int len = (int)(end ? (size_t)(end + 1 - at) : strlen(at));
        VEC_PUSH(&diagram->origin, sym_format("%.*s", len, at));
        at += len;
    }
}

static enum diagram_style style_of(const struct edge *edge)
{
    static const enum diagram_style styles[] = {[EDGE_CALLIN] = DIAGRAM_CALLIN,
                                                [EDGE_CALLBACK] = DIAGRAM_CALLBACK,
                                                [EDGE_WAIT] = DIAGRAM_WAIT};
    return styles[edge->kind];
}

/* Joins the label to a parallel arrow if there is one. Add one box's arrows before the next's. */
static void add_arrow(struct diagram *diagram, uint32_t from, uint32_t to, enum diagram_style style,
                      Sym label)
{
    for (size_t i = diagram->arrows.len; i && diagram->arrows.at[i - 1].from == from; i--) {
        struct diagram_arrow *arrow = &diagram->arrows.at[i - 1];
        if (arrow->to == to && arrow->style == style) {
            VEC_PUSH(&arrow->labels, label);
            return;
        }
    }
    struct diagram_arrow arrow = {from, to, style, {0}};
    VEC_PUSH(&arrow.labels, label);
    VEC_PUSH(&diagram->arrows, arrow);
}

/* The callins that are outside the purpose wherever they have no edge, or nearly. One caption says
 * so, and the boxes note the exceptions. */
static SymVec mostly_outside(const struct overview *view, const struct chart *chart)
{
    SymVec callins = {0};
    VEC_FOREACH (callin, &view->typestate->callins) {
        size_t kinds[MOVE_KINDS] = {0};
        VEC_FOREACH (state, &chart->resting)
            VEC_FOREACH (move, &state->moves)
                kinds[move->kind] += move->edge.symbol == *callin;
        if (kinds[MOVE_OUTSIDE] > 2 * kinds[MOVE_REFUSED])
            VEC_PUSH(&callins, *callin);
    }
    return callins;
}

/* Lists the moves of this kind that stay, apart from those of which the captions say the same. By
 * the captions, a callin in `outside` is outside the purpose, and any other is not allowed. */
static void add_note(struct diagram_box *box, const struct section *section, enum move_kind kind,
                     const SymVec *outside, size_t callins)
{
    AUTO_VEC SymVec all = overview_words_staying(section, kind), names = {0};
    VEC_FOREACH (name, &all)
        if (kind != (symvec_find(outside, *name) < 0 ? MOVE_REFUSED : MOVE_OUTSIDE))
            VEC_PUSH(&names, *name);
    if (kind == MOVE_OUTSIDE && names.len > 2 && all.len == callins &&
        symvec_find(&all, SYM_WAIT) < 0) {
        names.len = 0;
        VEC_PUSH(&names, sym_intern("every callin"));
    }
    SymVec lines =
        prose_wrap(sym_name(sym_format("%s:", overview_words_kind(kind))), &names, WIDEST_NOTE, 0);
    VEC_FOREACH (line, &lines)
        VEC_PUSH(&box->lines, *line);
    VEC_FREE(&lines);
}

/* A group with nothing to say gets no box. */
static void add_box(struct diagram *diagram, const struct overview *view, const struct chart *chart,
                    const struct section *section, const SymVec *outside)
{
    struct diagram_box box = {.any_state = section->kind != SECTION_NODE, .frame = section->group};
    if (!box.any_state)
        box.initial = section != chart->nodes.at && !section->places.at[0];
    else if (section->kind != GROUP_MOST)
        box.frame = (uint32_t)(section - chart->groups.at);
    VEC_PUSH(&box.lines, overview_words_box(chart, section));
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++)
        add_note(&box, section, kind, outside, view->typestate->callins.len);
    uint32_t from = (uint32_t)diagram->boxes.len;
    size_t arrows = diagram->arrows.len;
    VEC_FOREACH (move, &section->moves) {
        const Sym lines[] = {move->label, move->race, move->later};
        bool stays = move->edge.to == MOVE_STAYS;
        bool breaks = chart_marks(chart, section, move->label, &view->marks);
        for (size_t i = 0; i < COUNT_OF(lines) && (breaks || !stays); i++)
            if (lines[i])
                add_arrow(diagram, from, stays ? from : move->edge.to,
                          breaks ? DIAGRAM_BROKEN : style_of(&move->edge), lines[i]);
    }
    if (!box.any_state || box.lines.len > 1 || diagram->arrows.len > arrows)
        VEC_PUSH(&diagram->boxes, box);
    else
        VEC_FREE(&box.lines);
}

/* Turns the callins' loops into notes, unless the picture is sparse. */
static void note_loops(struct chart *chart)
{
    size_t edges = 0;
    VEC_FOREACH (section, &chart->order)
        VEC_FOREACH (move, &(*section)->moves)
            edges += move->edge.to != MOVE_STAYS;
    for (uint32_t node = 0; edges > MOST_EDGES_WITH_LOOPS && node < chart->nodes.len; node++)
        VEC_FOREACH (move, &chart->nodes.at[node].moves)
            if (move->edge.to == node && move->edge.kind == EDGE_CALLIN)
                move->edge.to = MOVE_STAYS;
}

static void add_captions(struct diagram *diagram, const struct overview *view,
                         const SymVec *outside)
{
    VEC_FOREACH (verdict, &view->whole->expectations) {
        AUTO_FREE char *trace = symvec_join(&verdict->trace, " ");
        if (overview_is_broken(verdict))
            VEC_PUSH(&diagram->origin,
                     sym_format("BROKEN by `%s`: %s", trace, sym_name(verdict->text)));
    }
    if (typestate_has_inline(view->typestate))
        VEC_PUSH(
            &diagram->captions,
            sym_intern("In `callin? callback!`, the callback comes before the callin returns."));
    bool noted = false;
    VEC_FOREACH (box, &diagram->boxes)
        noted |= box->lines.len > 1;
    AUTO_FREE char *list = symvec_join(outside, ", ");
    if (outside->len)
        VEC_PUSH(&diagram->captions,
                 sym_format("Outside the purpose where there is no arrow%s: %s.",
                            noted ? " or note" : "", list));
    if (outside->len < view->typestate->callins.len)
        VEC_PUSH(&diagram->captions,
                 sym_format("%s %scallin with no arrow is not allowed%s.",
                            outside->len ? "Any other" : "A", view->partial ? "chosen " : "",
                            noted ? ", unless a box says otherwise" : ""));
}

struct diagram diagram_view(const struct overview *view, bool reduced)
{
    reduced = reduced && !view->full;
    enum chart_sharing unfolded = reduced ? SHARE_MOST : SHARE_NOTHING;
    CLEANUP(chart_free)
    struct chart chart =
        overview_chart(view, RESTING_SOME_RACES, view->folded ? SHARE_GROUPS : unfolded);
    if (reduced)
        note_loops(&chart);
    struct diagram diagram = diagram_begin(sym_intern(view->typestate->name));
    AUTO_VEC SymVec outside = mostly_outside(view, &chart);
    VEC_FOREACH (node, &chart.nodes)
        add_box(&diagram, view, &chart, node, &outside);
    VEC_FOREACH (group, &chart.groups) {
        add_box(&diagram, view, &chart, group, &outside);
        bool titled = group->kind == GROUP_PRODUCT || group->kind == GROUP_FEATURE;
        Sym name = titled ? overview_words_title(&chart, group) : SYM_NONE;
        if (group->kind != GROUP_MOST)
            VEC_PUSH(&diagram.frames, (struct diagram_frame){name, group->group});
    }
    add_origin(&diagram, prose_origin(view->typestate, NULL));
    diagram.captions = overview_words_scope(view, &chart);
    add_captions(&diagram, view, &outside);
    return diagram;
}

struct pairing {
    const struct typestate *side[2];
    struct diagram diagram;
    VEC(struct pair) boxes;     /* a side that does not get to a box has PAIRS_MISMATCH there */
    struct hash_map nearest[2]; /* from a side's state to 1 + the first box that has it */
};

static void add_pair(struct pairing *pairing, struct pair pair)
{
    VEC_PUSH(&pairing->boxes, pair);
    Sym names[2] = {sym_intern("-"), sym_intern("-")};
    for (int side = 0; side < 2; side++) {
        if (pair.state[side] == PAIRS_MISMATCH)
            continue;
        names[side] = typestate_state_name(pairing->side[side], pair.state[side]);
        if (!hash_get(&pairing->nearest[side], pair.state[side]))
            hash_put(&pairing->nearest[side], pair.state[side], (uint32_t)pairing->boxes.len);
    }
    struct diagram_box box = {0};
    Sym both = sym_format("%s | %s", sym_name(names[0]), sym_name(names[1]));
    VEC_PUSH(&box.lines, names[0] == names[1] ? names[0] : both);
    VEC_PUSH(&pairing->diagram.boxes, box);
}

/* Draws the edges that only this side has. */
static void add_own_arrows(struct pairing *pairing, uint32_t box, int side)
{
    struct pair from = pairing->boxes.at[box];
    if (from.state[side] == PAIRS_MISMATCH)
        return;
    VEC_FOREACH (edge, &pairing->side[side]->states.at[from.state[side]].edges) {
        if (from.state[!side] != PAIRS_MISMATCH &&
            pairs_target(pairing->side[!side], from.state[!side], edge) != PAIRS_MISMATCH)
            continue;
        struct pair to = {.state = {PAIRS_MISMATCH, PAIRS_MISMATCH}};
        to.state[side] = edge->to;
        if (!hash_get(&pairing->nearest[side], edge->to))
            add_pair(pairing, to);
        add_arrow(&pairing->diagram, box, hash_get(&pairing->nearest[side], edge->to) - 1,
                  side ? DIAGRAM_ADDED : DIAGRAM_REMOVED,
                  sym_format("%s %s", side ? "+" : "-", sym_name(walk_label(edge))));
    }
}

struct diagram diagram_difference(const struct typestate *a, const char *a_name,
                                  const struct typestate *b, const char *b_name)
{
    struct pairing pairing = {
        .side = {a, b}, .diagram = diagram_begin(sym_format("%s against %s", a_name, b_name))};
    struct diagram *diagram = &pairing.diagram;
    diagram->legend[DIAGRAM_REMOVED] = sym_format("- only in %s", a_name);
    diagram->legend[DIAGRAM_ADDED] = sym_format("+ only in %s", b_name);
    add_origin(diagram, prose_origin(a, a_name));
    add_origin(diagram, prose_origin(b, b_name));
    CLEANUP(pairs_free) struct pairs pairs = {.side = {a, b}};
    pairs_search(&pairs);
    size_t count = MIN(pairs.found.len, MOST_PAIRS);
    for (size_t i = 0; i < count; i++)
        add_pair(&pairing, pairs.found.at[i]);
    VEC_FOREACH (step, &pairs.steps)
        if (step->from < count && step->to < count)
            add_arrow(diagram, step->from, step->to, style_of(&step->edge),
                      walk_label(&step->edge));
    for (uint32_t box = 0; box < MIN(pairing.boxes.len, MOST_PAIRS); box++)
        for (int side = 0; side < 2; side++)
            add_own_arrows(&pairing, box, side);
    VEC_PUSH(&diagram->captions,
             sym_intern("A box with two names is that state of the first and of the second."));
    if (MAX(pairs.found.len, pairing.boxes.len) > MOST_PAIRS)
        VEC_PUSH(&diagram->captions,
                 sym_format("Only the nearest %d pairs of states have arrows.", MOST_PAIRS));
    VEC_FREE(&pairing.boxes);
    hash_free(&pairing.nearest[0]);
    hash_free(&pairing.nearest[1]);
    return pairing.diagram;
}

void diagram_free(struct diagram *diagram)
{
    VEC_FOREACH (box, &diagram->boxes)
        VEC_FREE(&box->lines);
    VEC_FOREACH (arrow, &diagram->arrows)
        VEC_FREE(&arrow->labels);
    VEC_FREE(&diagram->boxes);
    VEC_FREE(&diagram->arrows);
    VEC_FREE(&diagram->frames);
    VEC_FREE(&diagram->origin);
    VEC_FREE(&diagram->captions);
}

void diagram_write_frames(struct strbuf *out, const struct diagram *diagram,
                          void (*begin)(struct strbuf *, const struct diagram *, uint32_t frame),
                          const char *end)
{
    for (uint32_t open = 0, next = 1; open || next < diagram->frames.len; next++) {
        if (next >= diagram->frames.len) {
            strbuf_add(out, end);
            next = open;
            open = diagram->frames.at[open].parent;
        } else if (diagram->frames.at[next].parent == open) {
            open = next;
            begin(out, diagram, open);
        }
    }
}
