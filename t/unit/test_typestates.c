/* Minimising and comparing, against slow and obvious ways to do the same. */
#include <string.h>

#include "base/rng.h"
#include "format/dot_write.h"
#include "model/compare.h"
#include "model/minimise.h"
#include "model/walk.h"
#include "unit.h"

enum {
    CASES = 1000,
    MOST_STATES = 9,
    SAME = 1000, /* a distance: no trace tells the two states apart */
};

/* Every label that a random typestate may have. The last is the quiet wait. */
static struct edge label(size_t number, uint32_t to)
{
    const struct edge labels[] = {
        {EDGE_CALLIN, sym_intern("open"), SYM_NONE, to, SYM_NONE},
        {EDGE_CALLIN, sym_intern("ask"), sym_intern("yes"), to, SYM_NONE},
        {EDGE_CALLIN, sym_intern("ask"), sym_intern("no"), to, SYM_NONE},
        {EDGE_CALLBACK, sym_intern("onB"), SYM_NONE, to, SYM_NONE},
        {EDGE_CALLBACK, sym_intern("onA"), SYM_NONE, to, SYM_NONE},
        {EDGE_WAIT, SYM_WAIT, .to = to},
    };
    return labels[number];
}

enum {
    LABELS = 6
};

static struct typestate *empty_typestate(size_t states)
{
    struct typestate *typestate = typestate_new("Random");
    VEC_PUSH(&typestate->callins, sym_intern("open"));
    VEC_PUSH(&typestate->callins, sym_intern("ask"));
    while (typestate->states.len < states)
        typestate_add_state(typestate, SYM_NONE);
    return typestate;
}

/* Each label is rare, common or everywhere, so that many states come out alike. */
static struct typestate *random_typestate(struct rng *rng)
{
    size_t states = 1 + rng_below(rng, MOST_STATES);
    struct typestate *typestate = empty_typestate(states);
    for (size_t i = 0; i < LABELS; i++) {
        size_t share = rng_below(rng, 3) ? rng_below(rng, 5) : 0;
        for (uint32_t from = 0; from < states; from++)
            if (rng_below(rng, 4) < share && (i + 1 < LABELS || walk_wait_loops(typestate, from)))
                typestate_add_edge(typestate, from, label(i, (uint32_t)rng_below(rng, states)));
    }
    return typestate;
}

/* Where the label leads, or -1. */
static int follow(const struct typestate *typestate, uint32_t from, struct edge wanted)
{
    bool waits = false;
    VEC_FOREACH (edge, &typestate->states.at[from].edges) {
        if (edge->symbol == wanted.symbol && edge->result == wanted.result)
            return (int)edge->to;
        waits |= edge->kind != EDGE_CALLIN;
    }
    return wanted.kind == EDGE_WAIT && !waits ? (int)from : -1;
}

/* For each two states, the length of a shortest trace that only one of them allows. */
static void measure(const struct typestate *a, const struct typestate *b,
                    int distance[MOST_STATES][MOST_STATES])
{
    for (size_t i = 0; i < (size_t)MOST_STATES * MOST_STATES; i++)
        distance[i / MOST_STATES][i % MOST_STATES] = SAME;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < a->states.len * b->states.len * LABELS; i++) {
            uint32_t p = (uint32_t)(i / LABELS / b->states.len);
            uint32_t q = (uint32_t)(i / LABELS % b->states.len);
            int left = follow(a, p, label(i % LABELS, 0)),
                right = follow(b, q, label(i % LABELS, 0));
            int found = left >= 0 && right >= 0 ? distance[left][right] + 1
                        : left == right         ? SAME
                                                : 1;
            changed |= found < distance[p][q];
            distance[p][q] = MIN(distance[p][q], found);
        }
    }
}

static char *minimal_text(const struct typestate *typestate)
{
    struct typestate *minimal = minimise_typestate(typestate);
    struct strbuf text = {0};
    dot_write_typestate(&text, minimal);
    typestate_free(minimal);
    return strbuf_take(&text);
}

START_TEST(minimising_keeps_each_state_s_traces_and_leaves_no_two_alike)
{
    struct rng rng = {1};
    size_t shrunk = 0;
    for (int i = 0; i < CASES; i++) {
        struct typestate *typestate = random_typestate(&rng);

        struct typestate *minimal = minimise_typestate(typestate);
        int distance[MOST_STATES][MOST_STATES];
        measure(typestate, minimal, distance);
        struct walk walk = walk_search(typestate, NULL);
        ck_assert_int_eq(distance[0][0], SAME);
        measure(minimal, minimal, distance);
        for (size_t p = 0; p < minimal->states.len; p++)
            for (size_t q = 0; q < p; q++)
                ck_assert_int_lt(distance[p][q], SAME);
        shrunk += minimal->states.len < walk.order.len;
        walk_free(&walk);
        typestate_free(typestate);
        typestate_free(minimal);
    }
    ck_assert_uint_gt(shrunk, CASES / 20);
}
END_TEST

/* Two copies of each state, numbered backwards, with their edges backwards and led to either. */
static struct typestate *disguise(const struct typestate *typestate, struct rng *rng)
{
    uint32_t count = (uint32_t)typestate->states.len;
    struct typestate *other = empty_typestate(2 * (size_t)count);
    for (uint32_t from = 0; from < 2 * count; from++) {
        const struct state *state = &typestate->states.at[(2 * count - from) % count];
        for (size_t i = state->edges.len; i--;) {
            struct edge edge = state->edges.at[i];
            edge.to = (count - edge.to) % count + count * (uint32_t)rng_below(rng, 2);
            typestate_add_edge(other, from, edge);
        }
    }
    return other;
}

START_TEST(the_same_behaviour_gives_the_same_bytes_and_no_difference)
{
    struct rng rng = {2};
    for (int i = 0; i < CASES; i++) {
        struct typestate *typestate = random_typestate(&rng), *other = disguise(typestate, &rng);
        char *text = minimal_text(typestate), *other_text = minimal_text(other);
        ck_assert_str_eq(text, other_text);
        struct comparison comparison = {.side = {typestate, other}, .most = 5};
        compare_run(&comparison);
        ck_assert_uint_eq(comparison.differences.len, 0);
        compare_free(&comparison);
        free(text);
        free(other_text);
        typestate_free(typestate);
        typestate_free(other);
    }
}
END_TEST

static void check_difference(const struct comparison *comparison,
                             const struct difference *difference,
                             int distance[MOST_STATES][MOST_STATES])
{
    for (int side = 0; side < 2; side++) {
        int state = 0;
        VEC_FOREACH (edge, &difference->path) {
            state = follow(comparison->side[side], (uint32_t)state, *edge);
            ck_assert_int_ge(state, 0);
        }
        ck_assert_int_eq(state, difference->state[side]);
    }
    ck_assert_int_eq(distance[difference->state[0]][difference->state[1]], 1);
}

START_TEST(a_redirected_edge_is_found_by_a_shortest_trace_exactly_when_it_matters)
{
    struct rng rng = {3};
    size_t deep = 0;
    for (int i = 0; i < 3 * CASES; i++) {
        struct typestate *a = random_typestate(&rng), *b = typestate_copy(a);
        struct state *state = &b->states.at[rng_below(&rng, b->states.len)];
        if (state->edges.len)
            state->edges.at[rng_below(&rng, state->edges.len)].to =
                (uint32_t)rng_below(&rng, b->states.len);
        int distance[MOST_STATES][MOST_STATES];
        measure(a, b, distance);
        struct comparison comparison = {.side = {a, b}, .most = 1},
                          causes = {.side = {a, b}, .most = 5};
        compare_run(&causes);
        ck_assert_int_eq(causes.differences.len > 0, distance[0][0] != SAME);
        VEC_FOREACH (difference, &causes.differences)
            check_difference(&causes, difference, distance);
        compare_free(&causes);
        compare_run(&comparison);
        int found =
            comparison.differences.len ? (int)comparison.differences.at[0].path.len + 1 : SAME;
        ck_assert_int_eq(found, distance[0][0]);
        VEC_FOREACH (difference, &comparison.differences)
            check_difference(&comparison, difference, distance);
        deep += found > 3 && found < SAME;
        compare_free(&comparison);
        typestate_free(a);
        typestate_free(b);
    }
    ck_assert_uint_gt(deep, CASES / 20);
}
END_TEST

START_TEST(a_joined_state_keeps_the_first_name_and_every_mark)
{
    struct typestate *typestate = empty_typestate(3);
    for (uint32_t i = 0; i < 3; i++)
        typestate_add_edge(typestate, i, label(LABELS - 1, (i + 1) % 3));
    typestate->states.at[1].name = sym_intern("Second");
    typestate->states.at[2].name = sym_intern("Third");
    VEC_PUSH(&typestate->states.at[1].outside, sym_intern("ask"));
    VEC_PUSH(&typestate->states.at[2].outside, sym_intern("open"));
    char *text = minimal_text(typestate);
    ck_assert_ptr_nonnull(strstr(text, "  s0 [label=\"Second\", outside=\"open ask\", "
                                       "fails=\"open ask\"];\n"
                                       "  __start0 -> s0;\n}\n"));
    free(text);
    typestate_free(typestate);
}
END_TEST

START_TEST(a_state_that_crashes_is_not_joined_with_one_that_does_not)
{
    struct typestate *typestate = empty_typestate(4);
    for (uint32_t i = 0; i < 3; i++)
        typestate_add_edge(typestate, 0, label(i, i + 1));
    VEC_PUSH(&typestate->states.at[1].crashes, SYM_WAIT);
    VEC_PUSH(&typestate->states.at[2].crashes, sym_intern("open"));
    struct typestate *minimal = minimise_typestate(typestate);
    ck_assert_uint_eq(minimal->states.len, 4);
    typestate_free(minimal);
    typestate_free(typestate);
}
END_TEST

/* Refining a round at a time would need as many rounds here as there are states. */
START_TEST(a_long_chain_stays_whole)
{
    enum {
        LENGTH = 20000
    };
    struct typestate *chain = empty_typestate(LENGTH);
    for (uint32_t i = 1; i < LENGTH; i++)
        typestate_add_edge(chain, i - 1, label(0, i));
    struct typestate *minimal = minimise_typestate(chain);
    ck_assert_uint_eq(minimal->states.len, LENGTH);
    typestate_free(minimal);
    typestate_free(chain);
}
END_TEST

UNIT_MAIN("typestates", minimising_keeps_each_state_s_traces_and_leaves_no_two_alike,
          the_same_behaviour_gives_the_same_bytes_and_no_difference,
          a_redirected_edge_is_found_by_a_shortest_trace_exactly_when_it_matters,
          a_joined_state_keeps_the_first_name_and_every_mark,
          a_state_that_crashes_is_not_joined_with_one_that_does_not, a_long_chain_stays_whole)
