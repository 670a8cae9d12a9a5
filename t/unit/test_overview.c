/* Whatever a view folds is true: unfolding it gives the typestate back. */
#include <string.h>

#include "base/hash.h"
#include "base/rng.h"
#include "base/words.h"
#include "model/minimise.h"
#include "model/overview.h"
#include "model/walk.h"
#include "unit.h"

enum {
    CASES = 300,
    CALLINS = 5,
};

static Sym callin(uint32_t number)
{
    return sym_format("c%u", number);
}

static struct typestate *with_states(uint32_t count)
{
    struct typestate *typestate = typestate_new("Random");
    for (uint32_t i = 0; i < CALLINS; i++)
        VEC_PUSH(&typestate->callins, callin(i));
    for (uint32_t i = 0; i < count; i++)
        typestate_add_state(typestate, SYM_NONE);
    return typestate;
}

static void add(struct typestate *typestate, uint32_t from, enum edge_kind kind, Sym symbol,
                uint32_t to)
{
    typestate_add_edge(typestate, from, (struct edge){kind, symbol, .to = to});
}

static uint32_t below(struct rng *rng, uint32_t limit)
{
    return (uint32_t)rng_below(rng, limit);
}

/* With choices, circles of callbacks, quiet waits, and edges that many states share. */
static struct typestate *tangle(struct rng *rng)
{
    uint32_t count = 14 + below(rng, 20);
    struct typestate *typestate = with_states(count);
    for (uint32_t from = 0; from < count; from++) {
        for (uint32_t i = 0; i < CALLINS; i++) {
            const uint32_t targets[] = {from, i, i, below(rng, count), below(rng, count)};
            if (below(rng, 6))
                add(typestate, from, EDGE_CALLIN, callin(i),
                    targets[below(rng, COUNT_OF(targets))]);
            else if (below(rng, 2))
                VEC_PUSH(&typestate->states.at[from].outside, callin(i));
        }
        for (uint32_t i = 0; i < 2 && !below(rng, 3); i++)
            add(typestate, from, EDGE_CALLBACK, sym_format("on%u", i + 2 * below(rng, 4)),
                below(rng, count));
        if (walk_at_rest(typestate, from) && !below(rng, 8))
            add(typestate, from, EDGE_WAIT, SYM_WAIT, below(rng, count));
    }
    return typestate;
}

/* Two counters and a common end. If `spoiled`, one edge leads elsewhere. */
static struct typestate *product(struct rng *rng, bool spoiled)
{
    uint32_t rows = 4 + below(rng, 2), columns = 4 + below(rng, 2), end = rows * columns;
    struct typestate *typestate = with_states(end + 1);
    for (uint32_t from = 0; from < end; from++) {
        if (from / columns + 1 < rows)
            add(typestate, from, EDGE_CALLIN, callin(0), from + columns);
        add(typestate, from, EDGE_CALLIN, callin(1), from % columns);
        if (from % columns + 1 < columns)
            add(typestate, from, EDGE_CALLIN, callin(2), from + 1);
        add(typestate, from, EDGE_CALLIN, callin(3), from);
        add(typestate, from, EDGE_CALLIN, callin(4), end);
    }
    if (spoiled)
        typestate->states.at[below(rng, end)].edges.at[below(rng, 3)].to = below(rng, end + 1);
    return typestate;
}

static bool stands_for(const struct section *node, uint32_t place)
{
    VEC_FOREACH (member, &node->places)
        if (*member == place)
            return true;
    return false;
}

/* The state that is in the move's target, and in the same node of every other feature. */
static uint32_t target_of(const struct chart *chart, uint32_t from, uint32_t to)
{
    if (to == MOVE_STAYS)
        return from;
    const struct section *target = &chart->nodes.at[to];
    VEC_FOREACH (place, &target->places) {
        bool fits = true;
        VEC_FOREACH (node, &chart->nodes)
            if (chart->groups.at[target->group].kind == GROUP_FEATURE &&
                node->group != target->group)
                fits &= stands_for(node, from) == stands_for(node, *place);
        if (fits)
            return *place;
    }
    return UINT32_MAX;
}

static uint64_t sum_of(const struct chart *chart, uint32_t from, const Moves *moves)
{
    uint64_t sum = 0;
    VEC_FOREACH (move, moves) {
        uint32_t to = move->edge.to == MOVE_STAYS ? from : move->edge.to;
        sum += hash_mix(hash_pair(resting_move_key(move), 0) +
                        (chart ? target_of(chart, from, move->edge.to) : to));
    }
    return sum;
}

static void check_chart(const struct chart *chart, uint32_t place)
{
    uint64_t sum = 0;
    VEC_FOREACH (group, &chart->groups)
        sum += stands_for(group, place) ? sum_of(chart, place, &group->moves) : 0;
    VEC_FOREACH (node, &chart->nodes)
        sum += stands_for(node, place) ? sum_of(chart, place, &node->moves) : 0;
    ck_assert_uint_eq(sum, sum_of(NULL, place, &chart->resting.at[place].moves));
}

/* Each move is a way through the typestate, and each edge begins a move. */
static void check_moves(const struct typestate *typestate, const struct chart *chart,
                        uint32_t place)
{
    const struct resting_state *from = &chart->resting.at[place];
    SymVec begun = {0};
    VEC_FOREACH (move, &from->moves) {
        const struct edge *edge =
            typestate_find_edge(typestate, from->state, move->edge.kind, move->edge.symbol);
        ck_assert_int_eq(edge != NULL, move->kind == MOVE_ALLOWED);
        if (!edge)
            continue;
        symvec_add(&begun, edge->symbol);
        CLEANUP(strvec_free) StrVec words = {0};
        ck_assert(words_split(sym_name(resting_move_text(move)), &words, &(struct error){0}));
        for (size_t i = 1; i < words.len; i++) {
            size_t len = strcspn(words.at[i], "?!");
            Sym name = sym_intern_n(words.at[i], len);
            enum edge_kind kind = words.at[i][len] == '?' ? EDGE_CALLIN : EDGE_CALLBACK;
            if (words.at[i][len] || name == SYM_WAIT)
                edge = typestate_find_edge(typestate, edge->to, name == SYM_WAIT ? EDGE_WAIT : kind,
                                           name);
            ck_assert_ptr_nonnull(edge);
        }
        uint32_t to = move->edge.to == MOVE_STAYS ? place : move->edge.to;
        ck_assert_uint_eq(edge->to, chart->resting.at[to].state);
    }
    ck_assert_uint_eq(begun.len, typestate->states.at[from->state].edges.len);
    VEC_FREE(&begun);
}

/* Even a picture, which leaves out resting states, has every callback. */
static void check_callbacks(const struct overview *view)
{
    CLEANUP(chart_free) struct chart chart = overview_chart(view, RESTING_SOME_RACES, SHARE_MOST);
    SymVec callbacks = walk_callbacks(view->typestate);
    VEC_FOREACH (callback, &callbacks) {
        bool shown = false;
        VEC_FOREACH (section, &chart.order)
            VEC_FOREACH (move, &(*section)->moves)
                shown |= strstr(sym_name(resting_move_text(move)), sym_name(*callback)) != NULL;
        ck_assert(shown);
    }
    for (uint32_t place = 0; place < chart.resting.len; place++)
        check_chart(&chart, place);
    VEC_FREE(&callbacks);
}

/* Frees the typestate. Returns the kind of the view's last group, or -1 if it has none. */
static int check_view(struct typestate *typestate)
{
    struct typestate *minimal = minimise_typestate(typestate);
    struct overview view = overview_of(minimal, NULL);
    struct chart chart = overview_list(&view);
    size_t resting = 0;
    for (uint32_t place = 0; place < chart.resting.len; place++) {
        check_moves(view.typestate, &chart, place);
        check_chart(&chart, place);
        resting += walk_at_rest(minimal, chart.resting.at[place].state);
    }
    ck_assert_uint_eq(resting, resting_count(minimal));
    check_callbacks(&view);
    SymVec names = {0};
    for (uint32_t state = 0; state < minimal->states.len; state++)
        ck_assert(symvec_add(&names, typestate_state_name(view.typestate, state)));
    int kind = chart.groups.len > 1 ? (int)VEC_LAST(&chart.groups).kind : -1;
    VEC_FREE(&names);
    chart_free(&chart);
    overview_free(&view);
    typestate_free(minimal);
    typestate_free(typestate);
    return kind;
}

START_TEST(chains_and_groups_unfold_to_the_typestate)
{
    struct rng rng = {1};
    size_t grouped = 0;
    for (int i = 0; i < CASES; i++)
        grouped += check_view(tangle(&rng)) == GROUP_SHARED;
    ck_assert_uint_gt(grouped, CASES / 2);
}
END_TEST

START_TEST(a_product_is_found_and_a_near_product_stays_true)
{
    struct rng rng = {2};
    for (int i = 0; i < CASES; i++) {
        ck_assert_int_eq(check_view(product(&rng, false)), GROUP_FEATURE);
        check_view(product(&rng, true));
    }
}
END_TEST

UNIT_MAIN("overview", chains_and_groups_unfold_to_the_typestate,
          a_product_is_found_and_a_near_product_stays_true)
