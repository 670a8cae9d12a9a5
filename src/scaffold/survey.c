#include "scaffold/survey.h"

#include <stdlib.h>

#include "base/hash.h"
#include "base/xalloc.h"

enum {
    FULL_STATES = 6,     /* in so many, every candidate is tried */
    LIKELY_COLUMNS = 40, /* in the others, so many and the notable ones */
    LIKELY_ACTIONS = 10, /* these are followed up even where they seem to do nothing */
    LIKELY_REQUESTS = 4,
    NOTABLE_TESTS = 14,  /* how many notable candidates tell states apart */
    ENABLING_STATES = 3, /* in so many, every candidate is tried before those that always throw */
    ENABLING_TESTS = 4,
    SURVEY_SECONDS = 14,
};

static enum candidate_role role_of(const struct trial_survey *survey, int candidate)
{
    return survey->trial->outline->candidates.at[candidate].role;
}

bool survey_is_open(const struct trial_survey *survey, int candidate)
{
    const struct candidate *all = survey->trial->outline->candidates.at;
    VEC_FOREACH (step, &survey->trial->setup)
        if (all[*step].method == all[candidate].method)
            return false;
    return all[candidate].role != ROLE_WAY && !survey->trial->flaws[candidate];
}

static uint64_t hash_names(uint64_t hash, const SymVec *names)
{
    VEC_FOREACH (name, names)
        hash = hash_mix(hash + *name);
    return hash_mix(hash + 1);
}

uint64_t survey_hash(const struct survey_cell *cell, bool with_result)
{
    return cell->threw ? 0
                       : hash_names(hash_names(with_result ? cell->detail : 0, &cell->inside),
                                    &cell->later);
}

bool survey_is_heard(const struct survey_state *state, int candidate)
{
    const struct survey_cell *cell = &state->cells[candidate];
    return cell->known && !cell->threw &&
           survey_hash(cell, false) != survey_hash(&state->rest, false);
}

static struct survey_cell cell_of(const struct trial_outcome *call,
                                  const struct trial_outcome *rest)
{
    return (struct survey_cell){true,
                                call->threw,
                                call->detail,
                                symvec_copy(&call->callbacks),
                                symvec_copy(&rest->callbacks),
                                rest->delay_ms,
                                SURVEY_UNTRIED,
                                SURVEY_UNTRIED,
                                rest->goes_on};
}

struct survey_cell survey_try(struct trial *trial, const TrialWord *word, int candidate)
{
    static const struct trial_outcome nothing = {0};
    CLEANUP(trial_free_word) TrialWord longer = {0};
    trial_extend(&longer, word);
    if (candidate != TRIAL_REST)
        VEC_PUSH(&longer, candidate);
    VEC_PUSH(&longer, TRIAL_REST);
    CLEANUP(outcome_free_all) Outcomes outcomes = trial_run(trial, &longer);
    if (VEC_LAST(&outcomes).threw)
        return cell_of(&VEC_LAST(&outcomes), &nothing);
    return cell_of(candidate == TRIAL_REST ? &nothing : &outcomes.at[word->len],
                   &VEC_LAST(&outcomes));
}

void survey_free_cell(struct survey_cell *cell)
{
    /* The analyser loses track of a cell that is zeroed at an index which it does not know. */
    /* NOLINTBEGIN(clang-analyzer-unix.Malloc) */
    free(cell->inside.at);
    free(cell->later.at);
    /* NOLINTEND(clang-analyzer-unix.Malloc) */
    *cell = (struct survey_cell){0};
}

/* All getters share one run, as far as none throws. */
static void ask_getters(struct trial_survey *survey, struct survey_state *state, int first)
{
    CLEANUP(trial_free_word) TrialWord word = {0};
    trial_extend(&word, &state->word);
    for (int i = first; i < survey->count; i++)
        if (role_of(survey, i) == ROLE_GETTER && survey_is_open(survey, i) &&
            !state->cells[i].known)
            VEC_PUSH(&word, i);
    CLEANUP(outcome_free_all) Outcomes outcomes = trial_run(survey->trial, &word);
    struct trial_outcome rest = {.callbacks = state->rest.later};
    for (size_t i = state->word.len; i < outcomes.len; i++)
        state->cells[word.at[i]] = cell_of(&outcomes.at[i], &rest);
    if (!state->cells[first].known)
        state->cells[first] = cell_of(&VEC_LAST(&outcomes), &rest);
}

static uint64_t answer(struct trial_survey *survey, struct survey_state *state, int candidate)
{
    if (!state->cells[candidate].known && role_of(survey, candidate) == ROLE_GETTER)
        ask_getters(survey, state, candidate);
    else if (!state->cells[candidate].known)
        state->cells[candidate] = survey_try(survey->trial, &state->word, candidate);
    return survey_hash(&state->cells[candidate], true);
}

/* The very first call of a kind may differ, since it loads and starts what later ones find there.
 */
static void check_repeatable(struct trial_survey *survey, struct survey_state *state, int candidate)
{
    int differences = 0;
    for (int i = 0; i <= 2 * differences && differences < 2; i++) {
        uint64_t before = answer(survey, state, candidate);
        survey_free_cell(&state->cells[candidate]);
        differences += answer(survey, state, candidate) != before;
    }
    if (differences == 2)
        trial_reject(survey->trial, candidate, "does not do the same each time");
}

static struct survey_state make_state(struct trial_survey *survey, TrialWord word)
{
    struct survey_state state = {.word = word,
                                 .rest = survey_try(survey->trial, &word, TRIAL_REST)};
    state.cells = xcalloc((size_t)survey->count, sizeof *state.cells);
    state.is_busy = state.rest.later.len;
    VEC_FOREACH (step, &word)
        state.callins += *step != TRIAL_REST;
    return state;
}

static void free_state(const struct trial_survey *survey, struct survey_state *state)
{
    for (int i = 0; i < survey->count; i++)
        survey_free_cell(&state->cells[i]);
    survey_free_cell(&state->rest);
    free(state->cells);
    VEC_FREE(&state->word);
}

static bool is_likely_action(const struct trial_survey *survey, int candidate)
{
    bool is_request = survey->trial->is_request[candidate];
    int before = 0;
    for (int i = 0; i < candidate; i++)
        before += survey_is_open(survey, i) &&
                  (is_request ? survey->trial->is_request[i] : role_of(survey, i) == ROLE_ACTION);
    return is_request ? before < LIKELY_REQUESTS
                      : role_of(survey, candidate) == ROLE_ACTION && before < LIKELY_ACTIONS;
}

static void add_state(struct trial_survey *survey, struct survey_state fresh)
{
    VEC_PUSH(&survey->states, fresh);
    struct survey_state *state = &VEC_LAST(&survey->states), *start = survey->states.at;
    for (int i = 0; i < survey->count; i++) {
        bool is_wanted = survey->states.len <= FULL_STATES || i < LIKELY_COLUMNS ||
                         survey->notable[i] || role_of(survey, i) == ROLE_GETTER ||
                         is_likely_action(survey, i);
        if (!is_wanted || !survey_is_open(survey, i) ||
            (state != start && trial_is_spent(survey->trial)))
            continue;
        answer(survey, state, i);
        const struct survey_cell *cell = &state->cells[i], *first = &start->cells[i];
        bool is_notable = survey_is_heard(state, i) || cell->threw != first->threw ||
                          (!cell->threw && cell->detail != first->detail);
        if (is_notable)
            check_repeatable(survey, state, i);
        survey->notable[i] |= is_notable;
    }
}

/* The candidates that tell states apart. The getters, which are cheap, come first. */
static TrialWord tests(const struct trial_survey *survey)
{
    TrialWord all = {0};
    for (int i = 0; i < survey->count; i++)
        if (role_of(survey, i) == ROLE_GETTER && survey_is_open(survey, i))
            VEC_PUSH(&all, i);
    for (int i = 0, notable = 0; i < survey->count; i++)
        if (role_of(survey, i) != ROLE_GETTER && survey_is_open(survey, i) &&
            (is_likely_action(survey, i) || (survey->notable[i] && notable++ < NOTABLE_TESTS)))
            VEC_PUSH(&all, i);
    return all;
}

static bool are_alike(struct trial_survey *survey, struct survey_state *one,
                      struct survey_state *other, const TrialWord *by)
{
    if (survey_hash(&one->rest, false) != survey_hash(&other->rest, false))
        return false;
    VEC_FOREACH (test, by)
        if (answer(survey, one, *test) != answer(survey, other, *test) &&
            survey_is_open(survey, *test))
            return false;
    return true;
}

static struct survey_state state_after(struct trial_survey *survey, size_t from, int candidate,
                                       bool rests)
{
    TrialWord word = {0};
    trial_extend(&word, &survey->states.at[from].word);
    if (candidate != TRIAL_REST)
        VEC_PUSH(&word, candidate);
    if (rests)
        VEC_PUSH(&word, TRIAL_REST);
    return make_state(survey, word);
}

/* The state that a move leads to, which may be new. */
static int follow(struct trial_survey *survey, size_t from, int candidate, bool rests)
{
    struct survey_state state = state_after(survey, from, candidate, rests);
    CLEANUP(trial_free_word) TrialWord by = tests(survey);
    int found = SURVEY_TOO_MANY;
    for (size_t i = 0; i < survey->states.len && found < 0; i++) {
        size_t other = (from + i) % survey->states.len;
        found = are_alike(survey, &state, &survey->states.at[other], &by) ? (int)other : found;
    }
    if (found >= 0 || survey->states.len == SURVEY_MOST_STATES) {
        free_state(survey, &state);
        return found;
    }
    found = (int)survey->states.len;
    add_state(survey, state);
    return found;
}

static void make_move(struct trial_survey *survey, size_t from, int candidate)
{
    /* The cells stay where they are when the states grow. */
    struct survey_cell *cell = &survey->states.at[from].cells[candidate];
    bool leads_to_busy = cell->later.len && !survey->states.at[from].is_busy;
    int next = follow(survey, from, candidate, true);
    cell->next = next;
    if (leads_to_busy) {
        int busy = follow(survey, from, candidate, false);
        cell->busy = busy;
        if (busy >= 0)
            survey->states.at[busy].rest.next = next;
    }
}

/* How soon a move is followed up: the lower the sooner, and never if it is negative. */
static int urgency(const struct trial_survey *survey, const struct survey_state *state,
                   int candidate)
{
    const struct survey_cell *cell = &state->cells[candidate];
    if (!cell->known || cell->threw || cell->next != SURVEY_UNTRIED ||
        role_of(survey, candidate) == ROLE_GETTER || !survey_is_open(survey, candidate))
        return -1;
    int depth = 2 * (int)state->callins;
    bool is_likely = is_likely_action(survey, candidate);
    if (survey_is_heard(state, candidate))
        return depth + (is_likely ? 0 : 2);
    if (state->is_busy)
        return !is_likely ? -1 : state->callins ? depth + 5 : 1;
    if (role_of(survey, candidate) == ROLE_ACCESSOR)
        return -1;
    return is_likely                                                      ? depth + 1
           : survey->notable[candidate] || candidate < LIKELY_COLUMNS / 2 ? depth + 5
                                                                          : -1;
}

static bool make_next_move(struct trial_survey *survey)
{
    int best = -1, best_candidate = 0;
    size_t best_state = 0;
    for (size_t s = 0; s < survey->states.len; s++)
        for (int i = 0; i < survey->count; i++) {
            int own = urgency(survey, &survey->states.at[s], i);
            if (own >= 0 && (best < 0 || own < best)) {
                best = own;
                best_state = s;
                best_candidate = i;
            }
        }
    if (best >= 0)
        make_move(survey, best_state, best_candidate);
    return best >= 0;
}

/* A likely action that has always thrown may need any other call first, even a setter. Says whether
 * one was found. */
static bool find_enabler(struct trial_survey *survey, size_t from)
{
    CLEANUP(trial_free_word) TrialWord failing = {0};
    for (int i = 0; i < survey->count && failing.len < ENABLING_TESTS; i++)
        if (is_likely_action(survey, i) && survey_is_open(survey, i) && !survey->notable[i] &&
            survey->states.at[0].cells[i].threw)
            VEC_PUSH(&failing, i);
    for (int i = 0; i < survey->count && failing.len && !trial_is_spent(survey->trial); i++) {
        const struct survey_cell *cell = &survey->states.at[from].cells[i];
        if (!cell->known || cell->threw || cell->next != SURVEY_UNTRIED ||
            role_of(survey, i) == ROLE_GETTER || !survey_is_open(survey, i))
            continue;
        struct survey_state state = state_after(survey, from, i, true);
        bool enables = false;
        VEC_FOREACH (test, &failing)
            enables = enables || answer(survey, &state, *test);
        free_state(survey, &state);
        if (enables) {
            make_move(survey, from, i);
            return true;
        }
    }
    return false;
}

bool survey_brings_failure(const struct survey_cell *cell)
{
    for (size_t i = 0; i < cell->inside.len + cell->later.len; i++)
        if (trial_is_failure(i < cell->inside.len ? cell->inside.at[i]
                                                  : cell->later.at[i - cell->inside.len]))
            return true;
    return false;
}

/* A run that was cut off at a step with a flaw looks like a throw, but says nothing. */
static void forget_cut_runs(struct trial_survey *survey)
{
    for (size_t s = 1; s < survey->states.len; s++)
        for (int i = 0; i < survey->count; i++)
            if (survey->states.at[s].cells[i].threw && !survey->states.at[s].cells[i].detail)
                survey_free_cell(&survey->states.at[s].cells[i]);
}

static void reject_failing(struct trial_survey *survey, int candidate)
{
    bool fails = false;
    VEC_FOREACH (state, &survey->states) {
        const struct survey_cell *cell = &state->cells[candidate];
        if (state->is_busy || !survey_is_heard(state, candidate))
            continue;
        if (!survey_brings_failure(cell))
            return;
        fails |= !state->callins;
    }
    if (fails)
        trial_reject(survey->trial, candidate, "only ever brings an error");
}

void survey_make(struct trial_survey *survey)
{
    survey->count = (int)survey->trial->outline->candidates.len;
    survey->notable = xcalloc((size_t)survey->count, sizeof *survey->notable);
    add_state(survey, make_state(survey, (TrialWord){0}));
    trial_allow(survey->trial, SURVEY_SECONDS);
    if (survey->states.at[0].is_busy) {
        int next = follow(survey, 0, TRIAL_REST, true);
        survey->states.at[0].rest.next = next;
    }
    for (size_t from = 0; !trial_is_spent(survey->trial);) {
        if (make_next_move(survey))
            continue;
        if (from >= MIN(survey->states.len, (size_t)ENABLING_STATES))
            break;
        from += !find_enabler(survey, from);
    }
    forget_cut_runs(survey);
    for (int i = 0; i < survey->count; i++)
        reject_failing(survey, i);
}

void survey_free(struct trial_survey *survey)
{
    VEC_FOREACH (state, &survey->states)
        free_state(survey, state);
    VEC_FREE(&survey->states);
    free(survey->notable);
}
