#include "model/compare.h"

#include "base/hash.h"
#include "model/pairs.h"

enum {
    LONGEST_WAY = 12, /* the callbacks that are followed, since they may have no end */
};

struct search {
    struct comparison *comparison;
    struct pairs pairs;
    /* For a pair from which waiting alone brings different callbacks, the step towards that. What
     * differs in such a pair follows from the step that led there, and is no cause of its own. */
    const struct pair_step **onward;
    struct hash_map causes;  /* from an input and a way to differ, to 1 + its difference */
    struct hash_map counted; /* a difference and a state */
};

static enum move_kind refusal_at(const struct search *search, uint32_t pair, int side, Sym input)
{
    const struct state *state =
        &search->pairs.side[side]->states.at[search->pairs.found.at[pair].state[side]];
    if (state->callback_first && input != SYM_WAIT)
        return MOVE_CALLBACK_FIRST;
    enum move_kind kind = resting_refusal(state, input);
    return input == SYM_WAIT && kind == MOVE_REFUSED ? MOVE_ALLOWED : kind;
}

/* A wait that crashes, or that is outside the purpose, is a changed step of its own. */
static bool leads_onward(const struct search *search, const struct pair_step *wait)
{
    if (wait->to != PAIRS_MISMATCH)
        return wait->edge.kind == EDGE_CALLBACK && search->onward[wait->to];
    return refusal_at(search, wait->from, 0, SYM_WAIT) == MOVE_ALLOWED &&
           refusal_at(search, wait->from, 1, SYM_WAIT) == MOVE_ALLOWED;
}

static void find_onward(struct search *search)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = search->pairs.steps.len; i--;) {
            const struct pair_step *step = &search->pairs.steps.at[i];
            if (search->onward[step->from] || step->edge.kind == EDGE_CALLIN)
                continue;
            if (leads_onward(search, step)) {
                search->onward[step->from] = step;
                changed = true;
            }
        }
    }
}

/* Goes on from the shared edges with one that the other side lacks, and with the callbacks. */
static struct difference_side side_of(const struct search *search, const Path *shared,
                                      const struct pair_step *mismatch, int side)
{
    const struct typestate *typestate = search->pairs.side[side];
    const uint32_t *state = search->pairs.found.at[mismatch->from].state;
    Sym input = walk_input(&mismatch->edge);
    struct difference_side result = {.kind = refusal_at(search, mismatch->from, side, input)};
    VEC_FOREACH (edge, shared)
        VEC_PUSH(&result.way, *edge);
    const struct edge *next = NULL;
    VEC_FOREACH (edge, &typestate->states.at[state[side]].edges) {
        if (walk_input(edge) != input)
            continue;
        result.kind = MOVE_ALLOWED;
        result.choice = next;
        if (!next || pairs_target(search->pairs.side[!side], state[!side], next) != PAIRS_MISMATCH)
            next = edge;
    }
    /* A quiet wait is where the way rests. */
    next = next && next->kind == EDGE_WAIT ? NULL : next;
    for (size_t left = LONGEST_WAY; next && left; left--) {
        VEC_PUSH(&result.way, *next);
        next = typestate_find_edge(typestate, next->to, EDGE_CALLBACK, SYM_NONE);
    }
    result.cut = next;
    return result;
}

/* Whether the first way brings some callback more often than the second. */
static bool brings_more(const Path *first, const Path *second)
{
    AUTO_VEC SymVec own = walk_path_callbacks(first), other = walk_path_callbacks(second);
    bool more = false;
    VEC_FOREACH (callback, &own)
        more |= symvec_count(&own, *callback) > symvec_count(&other, *callback);
    return more;
}

static bool either(const struct difference *difference, enum move_kind kind)
{
    return difference->side[0].kind == kind || difference->side[1].kind == kind;
}

/* Sets its kind, and returns a number that is the same for the same change of one step. */
static uint32_t classify(const struct comparison *comparison, struct difference *difference)
{
    const struct difference_side *a = &difference->side[0], *b = &difference->side[1];
    bool loses = false, gains = false;
    if (difference->step != SYM_WAIT &&
        (symvec_find(&comparison->side[0]->callins, difference->step) < 0 ||
         symvec_find(&comparison->side[1]->callins, difference->step) < 0)) {
        difference->kind = DIFFERENCE_CALLINS;
    } else if (either(difference, MOVE_OUTSIDE)) {
        difference->kind = DIFFERENCE_OUTSIDE;
    } else if (either(difference, MOVE_CALLBACK_FIRST)) {
        difference->kind = DIFFERENCE_ORDER;
    } else if (either(difference, MOVE_CRASHES) || either(difference, MOVE_BLOCKS)) {
        difference->kind = DIFFERENCE_FATAL;
    } else if (a->kind != b->kind) {
        difference->kind = DIFFERENCE_ALLOWED;
    } else {
        loses = brings_more(&a->way, &b->way);
        gains = brings_more(&b->way, &a->way);
        bool results = a->way.len && b->way.len && a->way.at[0].result != b->way.at[0].result;
        difference->kind = results ? DIFFERENCE_RESULT : DIFFERENCE_ORDER;
        if (loses || gains)
            difference->kind = loses && gains ? DIFFERENCE_REPLACED : DIFFERENCE_LOST;
    }
    return difference->kind << 10 | a->kind << 6 | b->kind << 2 | (unsigned)loses << 1 | gains;
}

static void free_difference(struct difference *difference)
{
    VEC_FREE(&difference->path);
    VEC_FREE(&difference->side[0].way);
    VEC_FREE(&difference->side[1].way);
}

static void add_change(struct search *search, const struct pair_step *changed)
{
    struct comparison *comparison = search->comparison;
    AUTO_VEC Path shared = {0};
    const struct pair_step *step = changed;
    for (; step->to != PAIRS_MISMATCH; step = search->onward[step->to])
        VEC_PUSH(&shared, step->edge);
    const uint32_t *state = search->pairs.found.at[step->from].state;
    struct difference difference = {
        .input = walk_input(&step->edge),
        .state = {state[0], state[1]},
        .step = walk_input(&changed->edge),
        .side = {side_of(search, &shared, step, 0), side_of(search, &shared, step, 1)},
    };
    uint64_t cause = hash_pair(difference.step, classify(comparison, &difference));
    if (hash_get(&search->causes, cause)) {
        free_difference(&difference);
    } else {
        difference.path = pairs_path(&search->pairs, changed->from);
        difference.before = difference.path.len;
        VEC_FOREACH (edge, &shared)
            VEC_PUSH(&difference.path, *edge);
        VEC_PUSH(&comparison->differences, difference);
        hash_put(&search->causes, cause, (uint32_t)comparison->differences.len);
    }
    uint32_t number = hash_get(&search->causes, cause);
    uint64_t where = hash_pair(number, search->pairs.found.at[changed->from].state[0]);
    comparison->differences.at[number - 1].states += !hash_get(&search->counted, where);
    hash_put(&search->counted, where, 1);
}

/* They were found nearest first, and this keeps that order within a kind. */
static void sort_by_kind(struct difference *at, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct difference moved = at[i];
        size_t place = i;
        for (; place && at[place - 1].kind > moved.kind; place--)
            at[place] = at[place - 1];
        at[place] = moved;
    }
}

void compare_run(struct comparison *comparison)
{
    struct search search = {
        comparison,
        .pairs = {.side = {comparison->side[0], comparison->side[1]},
                  .start = {comparison->start[0], comparison->start[1]},
                  .skip_outside = comparison->skip_outside,
                  .first_mismatch = comparison->most == 1},
    };
    pairs_search(&search.pairs);
    search.onward = xcalloc(search.pairs.found.len, sizeof(struct pair_step *));
    if (comparison->most > 1)
        find_onward(&search);
    if (search.onward[0])
        add_change(&search, search.onward[0]);
    VEC_FOREACH (step, &search.pairs.steps)
        if (!search.onward[step->from] && (step->to == PAIRS_MISMATCH || search.onward[step->to]))
            add_change(&search, step);
    sort_by_kind(comparison->differences.at, comparison->differences.len);
    comparison->more = search.pairs.cut_short || comparison->differences.len > comparison->most;
    while (comparison->differences.len > comparison->most)
        free_difference(&comparison->differences.at[--comparison->differences.len]);
    comparison->restrictions_differ = search.pairs.restrictions_differ;
    free(search.onward);
    hash_free(&search.causes);
    hash_free(&search.counted);
    pairs_free(&search.pairs);
}

void compare_free(struct comparison *comparison)
{
    VEC_FOREACH (difference, &comparison->differences)
        free_difference(difference);
    VEC_FREE(&comparison->differences);
}
