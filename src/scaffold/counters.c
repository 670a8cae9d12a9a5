#include "scaffold/counters.h"

#include "base/hash.h"
#include "scaffold/verbs.h"

enum {
    MOST_STATES = 5, /* in which a callin that brings nothing is repeated */
    STATES_FOR_LIMIT = 2,
    LAPS = 3,
    COUNTER_SECONDS = 6,
};

/* What `last` does after `laps` of a callin, and then `undos` of another. */
static struct survey_cell try_after(const struct trial_survey *survey,
                                    const struct survey_state *state, const int moves[2],
                                    const int times[2], int last)
{
    CLEANUP(trial_free_word) TrialWord word = {0};
    trial_extend(&word, &state->word);
    for (int i = 0; i < 2; i++)
        for (int lap = 0; lap < times[i]; lap++) {
            VEC_PUSH(&word, moves[i]);
            VEC_PUSH(&word, TRIAL_REST);
        }
    return survey_try(survey->trial, &word, last);
}

static size_t occurrences(const struct survey_cell *cell, Sym callback)
{
    return symvec_count(&cell->inside, callback) + symvec_count(&cell->later, callback);
}

/* The callback that `other` brings once more for each call of `callin`, or SYM_NONE. */
static Sym find_queue(const struct trial_survey *survey, const struct survey_state *state,
                      int callin, const struct method_verdict *verdicts, int other)
{
    CLEANUP(survey_free_cell)
    struct survey_cell fewer =
        try_after(survey, state, (int[]){callin, 0}, (int[]){LAPS, 0}, other);
    if (fewer.inside.len + fewer.later.len < LAPS)
        return SYM_NONE;
    CLEANUP(survey_free_cell)
    struct survey_cell more =
        try_after(survey, state, (int[]){callin, 0}, (int[]){LAPS + 1, 0}, other);
    VEC_FOREACH (callback, &verdicts[other].callbacks)
        if (occurrences(&more, *callback) > occurrences(&fewer, *callback))
            return *callback;
    return SYM_NONE;
}

/* Whether it takes as many of `other` as there were of `callin` to get back to the state. */
static bool nests(const struct trial_survey *survey, size_t from, int callin, int other)
{
    const struct survey_state *state = &survey->states.at[from];
    int next = state->cells[callin].next;
    if (next < 0 || next == (int)from)
        return false;
    const struct survey_cell *back = &survey->states.at[next].cells[other];
    for (int test = 0; back->known && back->next == (int)from && test < survey->count; test++) {
        const struct survey_cell *before = &state->cells[test],
                                 *after = &survey->states.at[next].cells[test];
        if (!before->known || !after->known ||
            survey_hash(before, true) == survey_hash(after, true))
            continue;
        int moves[] = {callin, other};
        CLEANUP(survey_free_cell)
        struct survey_cell partly = try_after(survey, state, moves, (int[]){LAPS, LAPS - 1}, test);
        CLEANUP(survey_free_cell)
        struct survey_cell wholly = try_after(survey, state, moves, (int[]){LAPS, LAPS}, test);
        return survey_hash(&partly, true) == survey_hash(after, true) &&
               survey_hash(&wholly, true) == survey_hash(before, true) &&
               survey->states.at[next].cells[callin].next != (int)from;
    }
    return false;
}

/* A hash of what calls of the second move do, and the getters show, after `laps` of the first. */
static uint64_t use_up(const struct trial_survey *survey, const struct method_verdict *verdicts,
                       const struct survey_state *state, const int moves[2], int laps)
{
    CLEANUP(trial_free_word) TrialWord word = {0};
    trial_extend(&word, &state->word);
    for (int lap = 0; lap < laps + LAPS + 3; lap++) {
        VEC_PUSH(&word, moves[lap >= laps]);
        VEC_PUSH(&word, TRIAL_REST);
        for (int i = 0; lap >= laps && i < survey->count; i++)
            if (verdicts[i].chosen && verdicts[i].observed)
                VEC_PUSH(&word, i);
    }
    CLEANUP(outcome_free_all) Outcomes outcomes = trial_run(survey->trial, &word);
    uint64_t hash = 0;
    for (size_t i = state->word.len + 2 * (size_t)laps; i < outcomes.len; i++) {
        const struct trial_outcome *outcome = &outcomes.at[i];
        bool shows = word.at[i] != TRIAL_REST && verdicts[word.at[i]].observed;
        hash = hash_mix(hash + 2 * outcome->callbacks.len + outcome->threw + 1) +
               (shows ? outcome->detail : 0);
    }
    return hash;
}

/* Whether the second move can tell how often the first was made. Two more pass over a toggle. */
static bool tells_count(const struct trial_survey *survey, const struct method_verdict *verdicts,
                        const struct survey_state *state, const int moves[2])
{
    uint64_t fewer = use_up(survey, verdicts, state, moves, LAPS);
    uint64_t more = use_up(survey, verdicts, state, moves, LAPS + 2);
    return fewer && more && fewer != more && fewer == use_up(survey, verdicts, state, moves, LAPS);
}

/* For a count that has no plainer form: it gets a limit. */
static bool is_counted(const struct trial_survey *survey, const struct method_verdict *verdicts,
                       int callin)
{
    for (size_t s = 0, tried = 0; s < survey->states.len && tried < STATES_FOR_LIMIT; s++) {
        const struct survey_state *state = &survey->states.at[s];
        if (state->is_busy || !state->cells[callin].known || state->cells[callin].threw)
            continue;
        tried++;
        for (int i = 0; i < survey->count; i++)
            if (i != callin && verdicts[i].chosen && !verdicts[i].observed &&
                !trial_is_spent(survey->trial) &&
                tells_count(survey, verdicts, state, (int[]){callin, i}))
                return true;
    }
    return false;
}

static void test_in(const struct trial_survey *survey, size_t from, int callin,
                    struct method_verdict *verdicts)
{
    const struct survey_state *state = &survey->states.at[from];
    struct method_verdict *verdict = &verdicts[callin];
    const struct candidate *all = survey->trial->outline->candidates.at;
    bool takes_listener = all[callin].callbacks.len;
    for (int i = 0; i < survey->count && !verdict->counts && !trial_is_spent(survey->trial); i++) {
        if (!verdicts[i].chosen || verdicts[i].neutral)
            continue;
        Sym callback =
            verdicts[i].callbacks.len ? find_queue(survey, state, callin, verdicts, i) : SYM_NONE;
        verdict->until_is_callin = !callback && i != callin && !verdict->callbacks.len &&
                                   !all[i].callbacks.len && nests(survey, from, callin, i);
        verdict->counts = callback || verdict->until_is_callin;
        /* A listener is not used up by its callback. */
        verdict->until = verdict->until_is_callin ? verdicts[i].method
                         : takes_listener         ? SYM_NONE
                                                  : callback;
    }
}

void counters_find(const struct trial_survey *survey, struct method_verdict *verdicts)
{
    trial_allow(survey->trial, COUNTER_SECONDS);
    for (int i = 0; i < survey->count; i++) {
        const struct candidate *candidate = &survey->trial->outline->candidates.at[i];
        verdicts[i].counts = survey->trial->may_block[i] || (candidate->role == ROLE_LISTENER &&
                                                             !verbs_is_removal(candidate->method));
        for (size_t s = 0, tried = 0; s < survey->states.len && tried < MOST_STATES; s++) {
            const struct survey_state *state = &survey->states.at[s];
            if (verdicts[i].chosen && !verdicts[i].neutral && !state->is_busy &&
                state->cells[i].known && !state->cells[i].threw && !survey_is_heard(state, i)) {
                test_in(survey, s, i, verdicts);
                tried++;
            }
        }
        if (verdicts[i].chosen && !verdicts[i].neutral && !verdicts[i].counts)
            verdicts[i].counts = is_counted(survey, verdicts, i);
    }
}
