#include "format/diagram.h"

#include <string.h>

#include "base/hash.h"
#include "format/overview_words.h"
#include "format/prose.h"
#include "model/walk.h"

enum {
    FEWEST_TO_JOIN = 7, /* states */
    MOST_EXCEPTIONS = 2,
    MOST_EDGES_WITH_LOOPS = 10,
    MOST_PAIRS = 2000,
    WIDEST_NOTE = 40,         /* bytes */
    ABSENT = UINT32_MAX >> 1, /* in a pair of states: this side does not get here */
};

static struct diagram diagram_begin(char *title)
{
    struct diagram diagram = {.title = title};
    diagram.legend[DIAGRAM_CALLIN] = sym_intern("callin?");
    diagram.legend[DIAGRAM_CALLBACK] = sym_intern("callback!");
    diagram.legend[DIAGRAM_WAIT] = sym_intern("time passes");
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
static SymVec mostly_outside(const struct overview *view)
{
    const struct typestate *typestate = view->typestate;
    size_t shown = view->folded ? view->resting.len : typestate->states.len;
    SymVec callins = {0};
    VEC_FOREACH (callin, &typestate->callins) {
        size_t kinds[MOVE_KINDS] = {0};
        for (uint32_t place = 0; place < shown; place++) {
            uint32_t i = view->folded ? view->resting.at[place].state : place;
            if (!typestate_find_edge(typestate, i, EDGE_CALLIN, *callin))
                kinds[resting_refusal(&typestate->states.at[i], *callin)]++;
        }
        if (kinds[MOVE_OUTSIDE] > 2 * kinds[MOVE_REFUSED])
            VEC_PUSH(&callins, *callin);
    }
    return callins;
}

/* Lists the names, apart from those of which the captions say the same. By those, a callin in
 * `said` is outside the purpose, and any other is not allowed. */
static void add_note(struct diagram_box *box, enum move_kind kind, const SymVec *all,
                     const SymVec *said)
{
    SymVec names = {0};
    VEC_FOREACH (name, all)
        if (kind != (symvec_find(said, *name) < 0 ? MOVE_REFUSED : MOVE_OUTSIDE))
            VEC_PUSH(&names, *name);
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_addf(&line, "%s:", overview_words_kind(kind));
    VEC_FOREACH (name, &names) {
        if (name > names.at && line.len + strlen(sym_name(*name)) > WIDEST_NOTE) {
            VEC_PUSH(&box->notes, sym_intern(line.at));
            strbuf_truncate(&line, 0);
        }
        strbuf_join(&line, " ", sym_name(*name));
        strbuf_add(&line, name == &VEC_LAST(&names) ? "" : ",");
    }
    if (names.len)
        VEC_PUSH(&box->notes, sym_intern(line.at));
    VEC_FREE(&names);
}

static void add_refusals(struct diagram_box *box, const struct typestate *typestate,
                         uint32_t number, const SymVec *said)
{
    const struct state *state = &typestate->states.at[number];
    SymVec errors = prose_errors(typestate, number), untried = state_untried(state);
    add_note(box, MOVE_REFUSED, &errors, said);
    add_note(box, MOVE_CRASHES, &state->crashes, said);
    add_note(box, MOVE_BLOCKS, &state->blocks, said);
    add_note(box, MOVE_FAILS, &state->fails, said);
    if (untried.len > said->len + 2 && untried.len == typestate->callins.len &&
        symvec_find(&untried, SYM_WAIT) < 0)
        VEC_PUSH(&box->notes, sym_format("%s: every callin", overview_words_kind(MOVE_OUTSIDE)));
    else
        add_note(box, MOVE_OUTSIDE, &untried, said);
    VEC_FREE(&errors);
    VEC_FREE(&untried);
}

static void add_states(struct diagram *diagram, const struct typestate *typestate,
                       const SymVec *said)
{
    for (uint32_t i = 0; i < typestate->states.len; i++) {
        struct diagram_box box = {.name = typestate_state_name(typestate, i)};
        add_refusals(&box, typestate, i, said);
        VEC_PUSH(&diagram->boxes, box);
        VEC_FOREACH (edge, &typestate->states.at[i].edges)
            add_arrow(diagram, i, edge->to, style_of(edge), prose_label(edge));
    }
}

/* The moves that stay are written inside the box. A group with nothing to say gets none. */
static void add_box(struct diagram *diagram, struct diagram_box box, const Moves *moves,
                    const SymVec *said)
{
    size_t arrows = diagram->arrows.len;
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++) {
        SymVec words = overview_words_staying(moves, kind);
        add_note(&box, kind, &words, said);
        VEC_FREE(&words);
    }
    VEC_FOREACH (move, moves)
        if (move->edge.to != MOVE_STAYS)
            add_arrow(diagram, (uint32_t)diagram->boxes.len, move->edge.to, style_of(&move->edge),
                      overview_words_label(move));
    if (!box.any_state || box.notes.len || diagram->arrows.len > arrows)
        VEC_PUSH(&diagram->boxes, box);
}

/* The node that stands for this state alone, or UINT32_MAX. */
static uint32_t node_of(const struct overview *view, uint32_t state)
{
    for (uint32_t i = 0; i < view->chart.nodes.len; i++) {
        const Places *places = &view->chart.nodes.at[i].places;
        if (places->len == 1 && view->resting.at[places->at[0]].state == state)
            return i;
    }
    return UINT32_MAX;
}

/* Draws the shortest way to a state that only a race leads to, from the last box on that way. */
static void add_race(struct diagram *diagram, const struct overview *view, const struct walk *walk,
                     uint32_t state)
{
    uint32_t to = node_of(view, state), from = UINT32_MAX, callins = 0;
    Sym label = SYM_NONE;
    const char *link = "";
    for (; state && from == UINT32_MAX; from = node_of(view, state)) {
        const struct edge *edge = &walk->via[state];
        bool is_callin = edge->kind == EDGE_CALLIN;
        label = sym_format("%s%s%s", sym_name(prose_label(edge)), link, sym_name(label));
        link = is_callin ? " and at once " : " then ";
        callins += is_callin;
        state = walk->parent[state];
    }
    if (callins > 1 && from != UINT32_MAX && to != UINT32_MAX)
        add_arrow(diagram, from, to, DIAGRAM_CALLIN, label);
}

static void add_chart(struct diagram *diagram, const struct overview *view, const SymVec *said)
{
    const struct chart *chart = &view->chart;
    for (uint32_t i = 0; i < chart->nodes.len; i++) {
        const struct chart_node *node = &chart->nodes.at[i];
        add_box(diagram,
                (struct diagram_box){overview_node_name(view, i),
                                     .initial = i && !node->places.at[0], .cluster = node->group},
                &node->moves, said);
    }
    for (uint32_t i = 0; i < chart->groups.len; i++) {
        const struct chart_group *group = &chart->groups.at[i];
        Sym name = sym_intern(i ? "any state in this frame" : "any state");
        add_box(diagram, (struct diagram_box){name, .any_state = true, .cluster = i}, &group->moves,
                said);
        if (i)
            VEC_PUSH(&diagram->clusters,
                     (struct diagram_cluster){overview_words_group(view, i), group->parent});
    }
    struct walk walk = walk_search(view->typestate, NULL);
    VEC_FOREACH (resting, &view->resting)
        if (resting->raced)
            add_race(diagram, view, &walk, resting->state);
    walk_free(&walk);
}

/* "any state but s3", if nearly all states have an arrow with this label and target. */
static Sym name_of_sources(const struct diagram *diagram, uint32_t states, uint32_t to, Sym label)
{
    bool *has = xcalloc(states, sizeof *has);
    VEC_FOREACH (arrow, &diagram->arrows)
        if (arrow->to == to && arrow->from < states && symvec_find(&arrow->labels, label) >= 0)
            has[arrow->from] = true;
    Sym name = sym_intern("any state");
    uint32_t missing = 0;
    for (uint32_t state = 0; state < states; state++)
        if (!has[state] && ++missing <= MOST_EXCEPTIONS)
            name = sym_format("%s %s %s", sym_name(name), missing > 1 ? "and" : "but",
                              sym_name(diagram->boxes.at[state].name));
    free(has);
    return missing <= MOST_EXCEPTIONS && states - missing >= FEWEST_TO_JOIN - 1 ? name : SYM_NONE;
}

static void remove_label(struct diagram *diagram, uint32_t to, Sym label)
{
    VEC_FOREACH (arrow, &diagram->arrows) {
        size_t kept = 0;
        VEC_FOREACH (other, &arrow->labels)
            if (arrow->to != to || *other != label)
                arrow->labels.at[kept++] = *other;
        arrow->labels.len = kept;
    }
}

/* One box for each target and exception, so that the callins which they share are joined. */
static void add_any_state_arrow(struct diagram *diagram, uint32_t to, Sym label, Sym name)
{
    VEC_FOREACH (arrow, &diagram->arrows) {
        const struct diagram_box *box = &diagram->boxes.at[arrow->from];
        if (box->any_state && box->name == name && arrow->to == to) {
            VEC_PUSH(&arrow->labels, label);
            return;
        }
    }
    VEC_PUSH(&diagram->boxes, (struct diagram_box){.name = name, .any_state = true});
    add_arrow(diagram, (uint32_t)diagram->boxes.len - 1, to, DIAGRAM_CALLIN, label);
}

/* A callin such as `reset`, which leads to one place from all states or nearly all, would cross
 * the whole picture many times. This draws it once, from a box that stands for those states. */
static void join_common_callins(struct diagram *diagram)
{
    uint32_t states = (uint32_t)diagram->boxes.len;
    /* Few states lack such a callin, so looking at the first few finds them all. */
    for (size_t i = 0; states >= FEWEST_TO_JOIN && i < diagram->arrows.len; i++) {
        struct diagram_arrow arrow = diagram->arrows.at[i];
        if (arrow.from > MOST_EXCEPTIONS || arrow.style != DIAGRAM_CALLIN)
            continue;
        SymVec labels = symvec_copy(&arrow.labels);
        VEC_FOREACH (label, &labels) {
            Sym name = name_of_sources(diagram, states, arrow.to, *label);
            if (!name)
                continue;
            remove_label(diagram, arrow.to, *label);
            add_any_state_arrow(diagram, arrow.to, *label, name);
        }
        VEC_FREE(&labels);
    }
}

/* Graphviz leads other arrows through a loop's label, so only a sparse picture draws loops. */
static void note_loops(struct diagram *diagram)
{
    size_t edges = 0;
    VEC_FOREACH (arrow, &diagram->arrows)
        edges += arrow->labels.len;
    VEC_FOREACH (arrow, &diagram->arrows) {
        if (edges <= MOST_EDGES_WITH_LOOPS || arrow->from != arrow->to ||
            arrow->style != DIAGRAM_CALLIN)
            continue;
        struct diagram_box *box = &diagram->boxes.at[arrow->from];
        SymVec others = box->notes;
        box->notes = (SymVec){0};
        add_note(box, MOVE_ALLOWED, &arrow->labels, &(SymVec){0});
        VEC_FOREACH (note, &others)
            VEC_PUSH(&box->notes, *note);
        VEC_FREE(&others);
        arrow->labels.len = 0;
    }
}

static void reduce_arrows(struct diagram *diagram)
{
    join_common_callins(diagram);
    note_loops(diagram);
    size_t kept = 0;
    VEC_FOREACH (arrow, &diagram->arrows) {
        if (arrow->labels.len)
            diagram->arrows.at[kept++] = *arrow;
        else
            VEC_FREE(&arrow->labels);
    }
    diagram->arrows.len = kept;
}

struct diagram diagram_view(const struct overview *view, bool reduced)
{
    struct diagram diagram = diagram_begin(xstrdup(view->typestate->name));
    SymVec outside = mostly_outside(view);
    if (view->folded)
        add_chart(&diagram, view, &outside);
    else
        add_states(&diagram, view->typestate, &outside);
    SymVec scope = overview_words_scope(view);
    VEC_FOREACH (sentence, &scope)
        strvec_push(&diagram.captions, sym_name(*sentence));
    VEC_FREE(&scope);
    if (typestate_has_inline(view->typestate))
        strvec_push(&diagram.captions,
                    "In `callin? callback!`, the callback comes before the callin returns.");
    if (reduced && !view->folded)
        reduce_arrows(&diagram);
    bool noted = false;
    VEC_FOREACH (box, &diagram.boxes)
        noted |= box->notes.len > 0;
    AUTO_FREE char *list = symvec_join(&outside, ", ");
    if (outside.len)
        strvec_take(&diagram.captions,
                    xasprintf("Outside the purpose where there is no arrow%s: %s.",
                              noted ? " or note" : "", list));
    const char *which = view->partial ? "chosen " : "";
    if (outside.len < view->typestate->callins.len)
        strvec_take(&diagram.captions, xasprintf("%s %scallin with no arrow is not allowed%s.",
                                                 outside.len ? "Any other" : "A", which,
                                                 noted ? ", unless a box says otherwise" : ""));
    VEC_FREE(&outside);
    add_origin(&diagram, prose_origin(view->typestate, NULL));
    return diagram;
}

struct pairing {
    const struct typestate *side[2];
    struct diagram diagram;
    VEC(uint64_t) pairs;
    struct hash_map boxes;      /* from a pair to 1 + its box */
    struct hash_map nearest[2]; /* from a side's state to 1 + the first box that has it */
};

static uint32_t state_in(const struct pairing *pairing, uint32_t box, int side)
{
    return (uint32_t)(pairing->pairs.at[box] >> (side ? 0 : 32));
}

static uint32_t box_of(struct pairing *pairing, uint32_t a, uint32_t b)
{
    uint64_t pair = hash_pair(a, b);
    uint32_t known = hash_get(&pairing->boxes, pair);
    if (known)
        return known - 1;
    VEC_PUSH(&pairing->pairs, pair);
    const uint32_t states[] = {a, b};
    Sym names[2] = {SYM_NONE, SYM_NONE};
    for (int side = 0; side < 2; side++) {
        if (states[side] == ABSENT)
            continue;
        names[side] = typestate_state_name(pairing->side[side], states[side]);
        if (!hash_get(&pairing->nearest[side], states[side]))
            hash_put(&pairing->nearest[side], states[side], (uint32_t)pairing->pairs.len);
    }
    Sym name = names[0] == names[1] ? names[0]
                                    : sym_format("%s | %s", names[0] ? sym_name(names[0]) : "-",
                                                 names[1] ? sym_name(names[1]) : "-");
    VEC_PUSH(&pairing->diagram.boxes, (struct diagram_box){.name = name});
    hash_put(&pairing->boxes, pair, (uint32_t)pairing->pairs.len);
    return (uint32_t)pairing->pairs.len - 1;
}

/* Where the side goes from this box on the same label, or ABSENT. */
static uint32_t matching_target(const struct pairing *pairing, uint32_t box, int side,
                                const struct edge *edge)
{
    uint32_t state = state_in(pairing, box, side);
    if (state == ABSENT)
        return ABSENT;
    VEC_FOREACH (other, &pairing->side[side]->states.at[state].edges)
        if (edge_same_label(other, edge))
            return other->to;
    return edge->kind == EDGE_WAIT && walk_wait_loops(pairing->side[side], state) ? state : ABSENT;
}

/* Makes the boxes that the box's edges lead to, and with `draw` the arrows too. */
static void follow(struct pairing *pairing, uint32_t box, int side, bool draw)
{
    uint32_t state = state_in(pairing, box, side);
    if (state == ABSENT)
        return;
    bool a_rests = side && state_in(pairing, box, 0) != ABSENT &&
                   walk_wait_loops(pairing->side[0], state_in(pairing, box, 0));
    VEC_FOREACH (edge, &pairing->side[side]->states.at[state].edges) {
        uint32_t to[2];
        to[side] = edge->to;
        to[!side] = matching_target(pairing, box, !side, edge);
        bool shared = to[!side] != ABSENT;
        if ((!shared && !draw) || (shared && side && !(edge->kind == EDGE_WAIT && a_rests)))
            continue;
        uint32_t known = shared ? 0 : hash_get(&pairing->nearest[side], edge->to);
        uint32_t target = known ? known - 1 : box_of(pairing, to[0], to[1]);
        enum diagram_style alone = side ? DIAGRAM_ADDED : DIAGRAM_REMOVED;
        Sym label = prose_label(edge);
        if (draw && shared)
            add_arrow(&pairing->diagram, box, target, style_of(edge), label);
        else if (draw)
            add_arrow(&pairing->diagram, box, target, alone,
                      sym_format("%s %s", side ? "+" : "-", sym_name(label)));
    }
}

struct diagram diagram_difference(const struct typestate *a, const char *a_name,
                                  const struct typestate *b, const char *b_name)
{
    struct pairing pairing = {.side = {a, b},
                              .diagram = diagram_begin(xasprintf("%s against %s", a_name, b_name))};
    pairing.diagram.legend[DIAGRAM_REMOVED] = sym_format("- only in %s", a_name);
    pairing.diagram.legend[DIAGRAM_ADDED] = sym_format("+ only in %s", b_name);
    add_origin(&pairing.diagram, prose_origin(a, a_name));
    add_origin(&pairing.diagram, prose_origin(b, b_name));
    box_of(&pairing, 0, 0);
    for (int draw = 0; draw < 2; draw++)
        for (uint32_t box = 0; box < MIN(pairing.pairs.len, MOST_PAIRS); box++)
            for (int side = 0; side < 2; side++)
                follow(&pairing, box, side, draw);
    strvec_push(&pairing.diagram.captions,
                "A box with two names is that state of the first and of the second.");
    if (pairing.pairs.len > MOST_PAIRS)
        strvec_take(&pairing.diagram.captions,
                    xasprintf("Only the nearest %d pairs of states have arrows.", MOST_PAIRS));
    VEC_FREE(&pairing.pairs);
    hash_free(&pairing.boxes);
    hash_free(&pairing.nearest[0]);
    hash_free(&pairing.nearest[1]);
    return pairing.diagram;
}

void diagram_free(struct diagram *diagram)
{
    VEC_FOREACH (box, &diagram->boxes)
        VEC_FREE(&box->notes);
    VEC_FOREACH (arrow, &diagram->arrows)
        VEC_FREE(&arrow->labels);
    VEC_FREE(&diagram->boxes);
    VEC_FREE(&diagram->arrows);
    VEC_FREE(&diagram->clusters);
    VEC_FREE(&diagram->origin);
    strvec_free(&diagram->captions);
    free(diagram->title);
}

void diagram_each_cluster(const struct diagram *diagram, struct strbuf *out,
                          void (*visit)(struct strbuf *, const struct diagram *, uint32_t, bool))
{
    for (uint32_t open = 0, next = 1; open || next <= diagram->clusters.len; next++) {
        if (next > diagram->clusters.len) {
            visit(out, diagram, open, false);
            next = open;
            open = diagram->clusters.at[open - 1].parent;
        } else if (diagram->clusters.at[next - 1].parent == open) {
            open = next;
            visit(out, diagram, open, true);
        }
    }
}
