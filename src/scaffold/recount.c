#include "scaffold/recount.h"

#include <stdlib.h>

#include "base/hash.h"
#include "base/xalloc.h"

enum {
    MOST_STATES = 16,
    MOST_STATES_FOR_OVERLAP = 13,
    LEAST_ACTIONS = 2,
};

struct resting_state {
    TrialWord word;
    uint64_t barred; /* a bit for each action that its restriction does not allow here */
};

struct recount {
    struct trial *trial;
    const struct method_verdict *verdicts;
    TrialWord actions, getters;
    VEC(struct resting_state) states;
    struct hash_map seen; /* the signatures of the states */
};

static void add_move(TrialWord *word, int action)
{
    VEC_PUSH(word, action);
    VEC_PUSH(word, TRIAL_REST);
}

/* A hash of what follows the word: of the getters, and of all actions in turn from each one on. */
static uint64_t signature(const struct recount *recount, const TrialWord *word)
{
    uint64_t hash = 0;
    size_t count = recount->actions.len;
    size_t depth = trial_has_slow_quiets(recount->trial) ? 1 : count;
    for (size_t first = 0; first < count; first++) {
        CLEANUP(trial_free_word) TrialWord test = {0};
        trial_extend(&test, word);
        if (!first)
            trial_extend(&test, &recount->getters);
        for (size_t i = 0; i < depth; i++)
            add_move(&test, recount->actions.at[(first + i) % count]);
        CLEANUP(trial_free_outcomes) Outcomes outcomes = trial_run(recount->trial, &test);
        for (size_t i = word->len; i < outcomes.len; i++) {
            const struct trial_outcome *outcome = &outcomes.at[i];
            bool shows = test.at[i] != TRIAL_REST && recount->verdicts[test.at[i]].observed;
            hash = hash_mix(hash + (outcome->threw ? 1 : shows ? outcome->detail + 2U : 0));
            VEC_FOREACH (callback, &outcome->callbacks)
                hash = hash_mix(hash + *callback);
        }
    }
    return hash;
}

/* Takes over the state, and keeps it if it is new. */
static void add_state(struct recount *recount, struct resting_state state)
{
    size_t before = recount->seen.len;
    hash_put(&recount->seen, hash_mix(signature(recount, &state.word) + state.barred), 1);
    if (recount->seen.len > before)
        VEC_PUSH(&recount->states, state);
    else
        VEC_FREE(&state.word);
}

static bool ends_restriction(const struct method_verdict *counted,
                             const struct method_verdict *made, const Outcomes *outcomes)
{
    if (counted->until_is_callin)
        return counted->until == made->method;
    return symvec_find(&VEC_LAST(outcomes).callbacks, counted->until) >= 0 ||
           symvec_find(&outcomes->at[outcomes->len - 2].callbacks, counted->until) >= 0;
}

static void follow(struct recount *recount, size_t from, size_t action)
{
    const struct method_verdict *made = &recount->verdicts[recount->actions.at[action]];
    struct resting_state next = {.barred = recount->states.at[from].barred};
    trial_extend(&next.word, &recount->states.at[from].word);
    add_move(&next.word, recount->actions.at[action]);
    CLEANUP(trial_free_outcomes) Outcomes outcomes = trial_run(recount->trial, &next.word);
    if (VEC_LAST(&outcomes).threw) {
        VEC_FREE(&next.word);
        return;
    }
    next.barred |= (uint64_t)made->counts << action;
    for (size_t i = 0; i < recount->actions.len; i++)
        if (ends_restriction(&recount->verdicts[recount->actions.at[i]], made, &outcomes))
            next.barred &= ~((uint64_t)1 << i);
    add_state(recount, next);
}

/* It stops at one more than MOST_STATES. */
static size_t count_states(const struct trial_survey *survey, const struct method_verdict *verdicts)
{
    struct recount recount = {.trial = survey->trial, .verdicts = verdicts};
    for (int i = 0; i < survey->count; i++)
        if (verdicts[i].chosen && verdicts[i].observed)
            VEC_PUSH(&recount.getters, i);
        else if (verdicts[i].chosen && recount.actions.len < 64)
            VEC_PUSH(&recount.actions, i);
    struct resting_state start = {0};
    VEC_PUSH(&start.word, TRIAL_REST);
    add_state(&recount, start);
    for (size_t from = 0; from < recount.states.len; from++)
        for (size_t i = 0; i < recount.actions.len && recount.states.len <= MOST_STATES; i++)
            if (!(recount.states.at[from].barred >> i & 1))
                follow(&recount, from, i);
    size_t count = recount.states.len;
    VEC_FOREACH (state, &recount.states)
        VEC_FREE(&state->word);
    VEC_FREE(&recount.states);
    VEC_FREE(&recount.actions);
    VEC_FREE(&recount.getters);
    hash_free(&recount.seen);
    return count;
}

/* Whether the action is counted like one that has more priority. Two counts multiply the states. */
static bool is_second_count(const struct trial_survey *survey,
                            const struct method_verdict *verdicts,
                            const struct method_verdict *action)
{
    for (const struct method_verdict *each = verdicts; each < verdicts + survey->count; each++)
        if (each->chosen && each->counts && action->counts && each->priority < action->priority &&
            (each->until == action->until || symvec_find(&each->callbacks, action->until) >= 0))
            return true;
    return false;
}

/* Takes out all getters at once, or else one action. Says whether anything could be spared. */
static bool take_out(const struct trial_survey *survey, struct method_verdict *verdicts)
{
    struct method_verdict *last = NULL, *second = NULL;
    int actions = 0, getters = 0;
    for (struct method_verdict *each = verdicts; each < verdicts + survey->count; each++) {
        getters += each->chosen && each->observed;
        actions += each->chosen && !each->observed;
        if (each->chosen && !each->observed && (!last || each->priority > last->priority))
            last = each;
        if (each->chosen && is_second_count(survey, verdicts, each))
            second = each;
    }
    last = second ? second : last;
    for (struct method_verdict *each = verdicts; each < verdicts + survey->count; each++) {
        if (getters ? !each->chosen || !each->observed : each != last || actions <= LEAST_ACTIONS)
            continue;
        char *reason = xasprintf("%s, but makes for many states", each->reason);
        free(each->reason);
        each->reason = reason;
        each->chosen = false;
    }
    return getters || actions > LEAST_ACTIONS;
}

bool recount_trim(const struct trial_survey *survey, struct method_verdict *verdicts)
{
    size_t count = count_states(survey, verdicts);
    bool has_room = count <= MOST_STATES_FOR_OVERLAP;
    while (count > MOST_STATES && take_out(survey, verdicts))
        count = count_states(survey, verdicts);
    return has_room;
}
