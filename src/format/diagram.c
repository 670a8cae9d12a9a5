#include "format/diagram.h"

#include "format/prose.h"

enum {
    FEWEST_TO_GATHER = 7, /* states */
};

struct diagram diagram_begin(char *title)
{
    return (struct diagram){.title = title,
                            .legend = {
                                [DIAGRAM_CALLIN] = sym_intern("callin?"),
                                [DIAGRAM_CALLBACK] = sym_intern("callback!"),
                                [DIAGRAM_WAIT] = sym_intern("time passes"),
                            }};
}

void diagram_add_arrow(struct diagram *diagram, uint32_t from, uint32_t to,
                       enum diagram_style style, Sym label)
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

static void add_note(struct diagram_box *box, const char *title, const SymVec *names)
{
    char *list = symvec_join(names, ", ");
    if (names->len)
        VEC_PUSH(&box->notes, sym_format("%s: %s", title, list));
    free(list);
}

struct diagram diagram_typestate(const struct typestate *typestate)
{
    struct diagram diagram = diagram_begin(xstrdup(typestate->name));
    bool restricted = false;
    for (uint32_t i = 0; i < typestate->states.len; i++) {
        const struct state *state = &typestate->states.at[i];
        struct diagram_box box = {.name = typestate_state_name(typestate, i)};
        add_note(&box, "crashes", &state->crashes);
        VEC_PUSH(&diagram.boxes, box);
        VEC_FOREACH (edge, &state->edges)
            diagram_add_arrow(&diagram, i, edge->to, (enum diagram_style)edge->kind,
                              prose_label(edge));
        restricted |= state->outside.len > 0;
    }
    strvec_push(&diagram.captions, restricted ? "A callin with no arrow is not allowed, or is "
                                                "outside the purpose."
                                              : "A callin with no arrow is not allowed.");
    if (typestate->guarantee.system)
        strvec_take(&diagram.captions, xasprintf("Learned on %s.", typestate->guarantee.system));
    return diagram;
}

/* Whether at most one of the first `states` boxes has no such arrow, and which that is. */
static bool is_everywhere(const struct diagram *diagram, uint32_t states, uint32_t to, Sym label,
                          uint32_t *exception)
{
    uint32_t next = 0, missing = 0;
    VEC_FOREACH (arrow, &diagram->arrows) {
        if (arrow->to != to || arrow->from >= states || symvec_find(&arrow->labels, label) < 0)
            continue;
        if (arrow->from > next)
            *exception = next;
        missing += arrow->from - next;
        next = arrow->from + 1;
    }
    if (next < states)
        *exception = next;
    return missing + states - next <= 1;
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
static void add_gathered(struct diagram *diagram, uint32_t to, Sym label, Sym name)
{
    VEC_FOREACH (arrow, &diagram->arrows) {
        const struct diagram_box *box = &diagram->boxes.at[arrow->from];
        if (box->stand_in && box->name == name && arrow->to == to) {
            VEC_PUSH(&arrow->labels, label);
            return;
        }
    }
    VEC_PUSH(&diagram->boxes, (struct diagram_box){.name = name, .stand_in = true});
    diagram_add_arrow(diagram, (uint32_t)diagram->boxes.len - 1, to, DIAGRAM_CALLIN, label);
}

void diagram_gather(struct diagram *diagram)
{
    uint32_t states = (uint32_t)diagram->boxes.len;
    /* Such a callin has an arrow from the first box or the second. */
    for (size_t i = 0; states >= FEWEST_TO_GATHER && i < diagram->arrows.len; i++) {
        struct diagram_arrow arrow = diagram->arrows.at[i];
        if (arrow.from > 1 || arrow.style != DIAGRAM_CALLIN)
            continue;
        SymVec labels = symvec_copy(&arrow.labels);
        VEC_FOREACH (label, &labels) {
            uint32_t but = UINT32_MAX;
            if (!is_everywhere(diagram, states, arrow.to, *label, &but))
                continue;
            remove_label(diagram, arrow.to, *label);
            add_gathered(diagram, arrow.to, *label,
                         but == UINT32_MAX ? sym_intern("any state")
                                           : sym_format("any state but %s",
                                                        sym_name(diagram->boxes.at[but].name)));
        }
        VEC_FREE(&labels);
    }
    size_t kept = 0;
    VEC_FOREACH (arrow, &diagram->arrows) {
        if (arrow->labels.len)
            diagram->arrows.at[kept++] = *arrow;
        else
            VEC_FREE(&arrow->labels);
    }
    diagram->arrows.len = kept;
}

void diagram_free(struct diagram *diagram)
{
    VEC_FOREACH (box, &diagram->boxes)
        VEC_FREE(&box->notes);
    VEC_FOREACH (arrow, &diagram->arrows)
        VEC_FREE(&arrow->labels);
    VEC_FREE(&diagram->boxes);
    VEC_FREE(&diagram->arrows);
    strvec_free(&diagram->captions);
    free(diagram->title);
}
