#include "format/sketch.h"

#include "format/prose.h"

enum {
    FEWEST_TO_GATHER = 7, /* states */
};

struct sketch sketch_begin(char *title)
{
    return (struct sketch){.title = title,
                           .legend = {
                               [SKETCH_CALLIN] = sym_intern("callin?"),
                               [SKETCH_CALLBACK] = sym_intern("callback!"),
                               [SKETCH_WAIT] = sym_intern("time passes"),
                           }};
}

void sketch_add_arrow(struct sketch *sketch, uint32_t from, uint32_t to, enum sketch_style style,
                      Sym label)
{
    for (size_t i = sketch->arrows.len; i && sketch->arrows.at[i - 1].from == from; i--) {
        struct sketch_arrow *arrow = &sketch->arrows.at[i - 1];
        if (arrow->to == to && arrow->style == style) {
            VEC_PUSH(&arrow->labels, label);
            return;
        }
    }
    struct sketch_arrow arrow = {from, to, style, {0}};
    VEC_PUSH(&arrow.labels, label);
    VEC_PUSH(&sketch->arrows, arrow);
}

static void add_note(struct sketch_box *box, const char *title, const SymVec *names)
{
    char *list = symvec_join(names, ", ");
    if (names->len)
        VEC_PUSH(&box->notes, sym_format("%s: %s", title, list));
    free(list);
}

struct sketch sketch_typestate(const struct typestate *typestate)
{
    struct sketch sketch = sketch_begin(xstrdup(typestate->name));
    bool restricted = false;
    for (uint32_t i = 0; i < typestate->states.len; i++) {
        const struct state *state = &typestate->states.at[i];
        struct sketch_box box = {.name = typestate_state_name(typestate, i)};
        add_note(&box, "crashes", &state->crashes);
        VEC_PUSH(&sketch.boxes, box);
        VEC_FOREACH (edge, &state->edges)
            sketch_add_arrow(&sketch, i, edge->to, (enum sketch_style)edge->kind,
                             prose_label(edge));
        restricted |= state->outside.len > 0;
    }
    strvec_push(&sketch.captions, restricted ? "A callin with no arrow is not allowed, or is "
                                               "outside the purpose."
                                             : "A callin with no arrow is not allowed.");
    if (typestate->guarantee.system)
        strvec_take(&sketch.captions, xasprintf("Learned on %s.", typestate->guarantee.system));
    return sketch;
}

/* Whether at most one of the first `states` boxes has no such arrow, and which that is. */
static bool is_everywhere(const struct sketch *sketch, uint32_t states, uint32_t to, Sym label,
                          uint32_t *exception)
{
    uint32_t next = 0, missing = 0;
    VEC_FOREACH (arrow, &sketch->arrows) {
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

static void remove_label(struct sketch *sketch, uint32_t to, Sym label)
{
    VEC_FOREACH (arrow, &sketch->arrows) {
        size_t kept = 0;
        VEC_FOREACH (other, &arrow->labels)
            if (arrow->to != to || *other != label)
                arrow->labels.at[kept++] = *other;
        arrow->labels.len = kept;
    }
}

/* One box for each target and exception, so that the callins which they share are joined. */
static void add_gathered(struct sketch *sketch, uint32_t to, Sym label, Sym name)
{
    VEC_FOREACH (arrow, &sketch->arrows) {
        const struct sketch_box *box = &sketch->boxes.at[arrow->from];
        if (box->stand_in && box->name == name && arrow->to == to) {
            VEC_PUSH(&arrow->labels, label);
            return;
        }
    }
    VEC_PUSH(&sketch->boxes, (struct sketch_box){.name = name, .stand_in = true});
    sketch_add_arrow(sketch, (uint32_t)sketch->boxes.len - 1, to, SKETCH_CALLIN, label);
}

void sketch_gather(struct sketch *sketch)
{
    uint32_t states = (uint32_t)sketch->boxes.len;
    /* Such a callin has an arrow from the first box or the second. */
    for (size_t i = 0; states >= FEWEST_TO_GATHER && i < sketch->arrows.len; i++) {
        struct sketch_arrow arrow = sketch->arrows.at[i];
        if (arrow.from > 1 || arrow.style != SKETCH_CALLIN)
            continue;
        SymVec labels = symvec_copy(&arrow.labels);
        VEC_FOREACH (label, &labels) {
            uint32_t but = UINT32_MAX;
            if (!is_everywhere(sketch, states, arrow.to, *label, &but))
                continue;
            remove_label(sketch, arrow.to, *label);
            add_gathered(sketch, arrow.to, *label,
                         but == UINT32_MAX ? sym_intern("any state")
                                           : sym_format("any state but %s",
                                                        sym_name(sketch->boxes.at[but].name)));
        }
        VEC_FREE(&labels);
    }
    size_t kept = 0;
    VEC_FOREACH (arrow, &sketch->arrows) {
        if (arrow->labels.len)
            sketch->arrows.at[kept++] = *arrow;
        else
            VEC_FREE(&arrow->labels);
    }
    sketch->arrows.len = kept;
}

void sketch_free(struct sketch *sketch)
{
    VEC_FOREACH (box, &sketch->boxes)
        VEC_FREE(&box->notes);
    VEC_FOREACH (arrow, &sketch->arrows)
        VEC_FREE(&arrow->labels);
    VEC_FREE(&sketch->boxes);
    VEC_FREE(&sketch->arrows);
    strvec_free(&sketch->captions);
    free(sketch->title);
}
