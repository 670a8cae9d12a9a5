/* Hopcroft's idea for automata with missing transitions, in the arrangement of Valmari and
 * Lehtinen: the states and the arcs are each kept in groups, and each side splits the other. */
#include "model/partition.h"

#include "base/hash.h"
#include "model/walk.h"

struct group {
    uint32_t begin, end;
    uint32_t marked; /* the marked members stand first */
};

struct groups {
    uint32_t *members, *place, *group_of;
    VEC(struct group) all;
    VEC(uint32_t) touched;
};

struct arc {
    uint32_t from, to;
    uint32_t label;
};

typedef VEC(struct arc) Arcs;

static struct groups one_group(size_t count)
{
    struct groups groups = {
        .members = xcalloc(count + 1, sizeof(uint32_t)),
        .place = xcalloc(count + 1, sizeof(uint32_t)),
        .group_of = xcalloc(count + 1, sizeof(uint32_t)),
    };
    for (uint32_t i = 0; i < count; i++)
        groups.members[i] = groups.place[i] = i;
    VEC_PUSH(&groups.all, (struct group){0, (uint32_t)count, 0});
    return groups;
}

static void free_groups(struct groups *groups)
{
    free(groups->members);
    free(groups->place);
    free(groups->group_of);
    VEC_FREE(&groups->all);
    VEC_FREE(&groups->touched);
}

static void mark(struct groups *groups, uint32_t member)
{
    struct group *group = &groups->all.at[groups->group_of[member]];
    uint32_t here = groups->place[member], there = group->begin + group->marked;
    if (here < there)
        return;
    if (!group->marked++)
        VEC_PUSH(&groups->touched, groups->group_of[member]);
    groups->members[here] = groups->members[there];
    groups->place[groups->members[here]] = here;
    groups->members[there] = member;
    groups->place[member] = there;
}

/* Parts the marked members from the others. The smaller half becomes the new group. */
static void split(struct groups *groups)
{
    VEC_FOREACH (number, &groups->touched) {
        struct group *old = &groups->all.at[*number], half = {old->begin, old->end, 0};
        uint32_t middle = old->begin + old->marked;
        old->marked = 0;
        if (middle == old->end)
            continue;
        if (middle - old->begin <= old->end - middle)
            half.end = old->begin = middle;
        else
            half.begin = old->end = middle;
        for (uint32_t i = half.begin; i < half.end; i++)
            groups->group_of[groups->members[i]] = (uint32_t)groups->all.len;
        VEC_PUSH(&groups->all, half);
    }
    groups->touched.len = 0;
}

static int by_label(const void *a, const void *b)
{
    uint32_t left = ((const struct arc *)a)->label, right = ((const struct arc *)b)->label;
    return (left > right) - (left < right);
}

/* The edges in the order of their labels, with a loop for a wait that changes nothing, and for each
 * callin that crashes or blocks. Those two get answers that no edge can have. */
static Arcs arcs_of(const struct typestate *typestate)
{
    Arcs arcs = {0};
    CLEANUP(hash_free) struct hash_map labels = {0};
    for (uint32_t from = 0; from < typestate->states.len; from++) {
        const struct state *state = &typestate->states.at[from];
        if (walk_wait_loops(typestate, from))
            VEC_PUSH(&arcs, (struct arc){from, from, hash_number(&labels, SYM_WAIT, SYM_NONE)});
        VEC_FOREACH (input, &state->crashes)
            VEC_PUSH(&arcs, (struct arc){from, from, hash_number(&labels, *input, SYM_NEVER)});
        VEC_FOREACH (input, &state->blocks)
            VEC_PUSH(&arcs, (struct arc){from, from, hash_number(&labels, *input, SYM_CHOICE)});
        VEC_FOREACH (edge, &state->edges) {
            Sym output = edge->kind == EDGE_WAIT ? SYM_NONE : edge_answer(edge);
            VEC_PUSH(&arcs,
                     (struct arc){from, edge->to, hash_number(&labels, walk_input(edge), output)});
        }
    }
    if (arcs.len)
        qsort(arcs.at, arcs.len, sizeof *arcs.at, by_label);
    return arcs;
}

uint32_t *partition_states(const struct typestate *typestate)
{
    size_t count = typestate->states.len;
    AUTO_VEC Arcs arcs = arcs_of(typestate);
    CLEANUP(free_groups) struct groups states = one_group(count), bundles = one_group(arcs.len);

    /* The arcs into a state form a chain of 1 + their numbers. */
    uint32_t *first_in = xcalloc(count + 1, sizeof *first_in);
    uint32_t *next_in = xcalloc(arcs.len + 1, sizeof *next_in);
    for (uint32_t i = 0; i < arcs.len; i++) {
        next_in[i] = first_in[arcs.at[i].to];
        first_in[arcs.at[i].to] = i + 1;
        mark(&bundles, i);
        if (i + 1 == arcs.len || arcs.at[i + 1].label != arcs.at[i].label)
            split(&bundles);
    }

    size_t settled = 1;
    for (size_t next = 0; arcs.len && next < bundles.all.len; next++) {
        for (uint32_t i = bundles.all.at[next].begin; i < bundles.all.at[next].end; i++)
            mark(&states, arcs.at[bundles.members[i]].from);
        split(&states);
        for (; settled < states.all.len; settled++) {
            for (uint32_t i = states.all.at[settled].begin; i < states.all.at[settled].end; i++)
                for (uint32_t in = first_in[states.members[i]]; in; in = next_in[in - 1])
                    mark(&bundles, in - 1);
            split(&bundles);
        }
    }

    uint32_t *classes = states.group_of;
    states.group_of = NULL;
    free(first_in);
    free(next_in);
    return classes;
}
