#include "scaffold/setup.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/rng.h"
#include "base/strbuf.h"
#include "base/xalloc.h"
#include "scaffold/verbs.h"

#define NOTHING_NEW "has a listener that tells nothing new"

enum {
    ACTIONS_FOR_WAYS = 24,
    GETTERS_FOR_WAYS = 12,
    CALLBACK_WORTH = 4, /* against a call that changes a getter, or fails for want of a value */
    WAY_SECONDS = 6,
    LISTENER_SECONDS = 8,
    SHUFFLES = 6,
    ACTIONS_IN_SHUFFLE = 12,
    MOST_SHUFFLED = 32, /* of the candidates of one role */
};

static const struct candidate *candidate_at(const struct trial *trial, int index)
{
    return &trial->outline->candidates.at[index];
}

static int count_of(const struct trial *trial)
{
    return (int)trial->outline->candidates.len;
}

static Outcomes run_alone(struct trial *trial, int candidate)
{
    return trial_run(trial, &(TrialWord){(int[]){candidate, TRIAL_REST}, 2, 2});
}

/* Runs the candidate, a rest and some getters. Gives a hash of what those return, or 0. */
static uint64_t run_with_getters(struct trial *trial, int candidate, Outcomes *outcomes)
{
    CLEANUP(trial_free_word) TrialWord word = {0};
    VEC_PUSH(&word, candidate);
    VEC_PUSH(&word, TRIAL_REST);
    for (int i = 0; i < count_of(trial) && word.len < 2 + GETTERS_FOR_WAYS; i++)
        if (candidate_at(trial, i)->role == ROLE_GETTER && !trial->flaws[i])
            VEC_PUSH(&word, i);
    *outcomes = trial_run(trial, &word);
    uint64_t hash = 0;
    for (size_t i = 2; i < outcomes->len; i++)
        hash = hash_mix(hash + outcomes->at[i].detail + 1);
    return hash;
}

/* A callback with the name of a method may only show that a call was handed on to our listener. */
static bool is_telling(const struct trial *trial, Sym callback)
{
    VEC_FOREACH (candidate, &trial->outline->candidates)
        if (candidate->method == callback)
            return false;
    return !trial_is_failure(callback);
}

static int score_way(struct trial *trial)
{
    CLEANUP(outcome_free_all) Outcomes unprompted = {0};
    uint64_t fresh = run_with_getters(trial, TRIAL_REST, &unprompted);
    SymVec callbacks = symvec_copy(&unprompted.at[0].callbacks);
    int score = 0;
    VEC_FOREACH (callback, &callbacks)
        score -= CALLBACK_WORTH * trial_is_failure(*callback);
    for (int i = 0, tried = 0; i < count_of(trial) && tried < ACTIONS_FOR_WAYS; i++) {
        if (candidate_at(trial, i)->role != ROLE_ACTION)
            continue;
        tried++;
        CLEANUP(outcome_free_all) Outcomes outcomes = {0};
        uint64_t shown = run_with_getters(trial, i, &outcomes);
        score += shown && shown != fresh && verbs_find(candidate_at(trial, i)->method);
        score -= outcomes.at[0].threw && trial_lacks_value(outcomes.at[0].detail);
        VEC_FOREACH (outcome, &outcomes)
            VEC_FOREACH (callback, &outcome->callbacks)
                if (is_telling(trial, *callback) && symvec_add(&callbacks, *callback))
                    score += CALLBACK_WORTH;
    }
    VEC_FREE(&callbacks);
    return score;
}

void setup_choose_way(struct trial *trial)
{
    CLEANUP(trial_free_word) TrialWord working = {0};
    CLEANUP(strbuf_free) struct strbuf failures = {0};
    for (int i = 0; i < count_of(trial); i++) {
        if (candidate_at(trial, i)->role != ROLE_WAY)
            continue;
        CLEANUP(outcome_free_all) Outcomes outcomes = run_alone(trial, i);
        if (!VEC_LAST(&outcomes).threw)
            VEC_PUSH(&working, i);
        else if (!trial->failure.status)
            strbuf_addf(&failures, "\n  %s: %s", candidate_at(trial, i)->call,
                        trial->flaws[i] ? trial->flaws[i] : trial->last_error);
    }
    if (!working.len && !trial->failure.status)
        error_put(&trial->failure, STATUS_USAGE,
                  "no object could be made: say how to get one, with --from EXPRESSION. These "
                  "failed:%s",
                  strbuf_text(&failures));
    if (!working.len)
        return;
    trial_allow(trial, WAY_SECONDS);
    VEC_PUSH(&trial->setup, working.at[0]);
    int best = working.at[0], best_score = working.len > 1 ? score_way(trial) : 0;
    for (size_t i = 1; i < working.len && !trial_is_spent(trial); i++) {
        trial->setup.at[0] = working.at[i];
        int score = score_way(trial);
        best = score > best_score ? working.at[i] : best;
        best_score = MAX(score, best_score);
    }
    trial->setup.at[0] = best;
    trial->callbacks.endless.len = trial->callbacks.periodic.len = 0;
}

/* The likeliest actions in some order, with a rest after some, and without those that throw. */
struct shuffle {
    TrialWord word;
    uint64_t course; /* with no listener added; see course_of() */
};

/* A hash of which steps throw and which callbacks come, apart from those that are left out. */
static uint64_t course_of(const Outcomes *outcomes, const SymVec *left_out)
{
    uint64_t hash = outcomes->len;
    VEC_FOREACH (outcome, outcomes)
        VEC_FOREACH (callback, &outcome->callbacks)
            if (symvec_find(left_out, *callback) < 0)
                hash = hash_mix(hash + *callback);
    return hash;
}

static struct shuffle make_shuffle(struct trial *trial, struct rng *rng)
{
    TrialWord word = {0};
    CLEANUP(trial_free_word) TrialWord left = {0};
    for (int i = 0; i < count_of(trial) && left.len < ACTIONS_IN_SHUFFLE; i++)
        if (candidate_at(trial, i)->role == ROLE_ACTION && !trial->flaws[i])
            VEC_PUSH(&left, i);
    while (left.len) {
        size_t pick = rng_below(rng, left.len);
        VEC_PUSH(&word, left.at[pick]);
        left.at[pick] = left.at[--left.len];
        if (!left.len || rng_below(rng, 2))
            VEC_PUSH(&word, TRIAL_REST);
    }
    while (word.len) {
        CLEANUP(outcome_free_all) Outcomes outcomes = trial_run(trial, &word);
        if (!VEC_LAST(&outcomes).threw)
            return (struct shuffle){word, course_of(&outcomes, &(SymVec){0})};
        size_t after = word.len-- - outcomes.len;
        memmove(&word.at[outcomes.len - 1], &word.at[outcomes.len], after * sizeof *word.at);
    }
    return (struct shuffle){word, 0};
}

/* A candidate that takes a listener, and what that heard when the call was part of the setup. */
struct registration {
    int candidate;
    SymVec heard;    /* its callbacks */
    SymVec triggers; /* the candidates that brought them */
    bool is_late;    /* some came only in a rest */
    bool is_request; /* the call does more than to add a listener */
};

typedef VEC(struct registration) Registrations;

/* How often the candidate's callbacks come in the last of these parts of a word. */
static size_t count_heard(struct trial *trial, int candidate, const TrialWord *const *parts)
{
    CLEANUP(trial_free_word) TrialWord word = {0};
    size_t first = 0, count = 0;
    for (; *parts; parts++) {
        first = word.len;
        trial_extend(&word, *parts);
    }
    CLEANUP(outcome_free_all) Outcomes outcomes = trial_run(trial, &word);
    for (size_t i = first; i < outcomes.len; i++)
        VEC_FOREACH (callback, &outcomes.at[i].callbacks)
            count += symvec_find(&candidate_at(trial, candidate)->callbacks, *callback) >= 0;
    return count;
}

/* Whether the call queues its function as work, which the round then does once. A listener would be
 * called again by a second round, or at once when it is added too late. */
static bool queues_work(struct trial *trial, int candidate, const TrialWord *round)
{
    const TrialWord *call = &(TrialWord){&candidate, 1, 1};
    const TrialWord *alone = &(TrialWord){(int[]){candidate, TRIAL_REST}, 2, 2};
    return !count_heard(trial, candidate, (const TrialWord *[]){call, round, round, NULL}) &&
           !count_heard(trial, candidate, (const TrialWord *[]){call, round, alone, NULL}) &&
           count_heard(trial, candidate, (const TrialWord *[]){call, round, call, round, NULL});
}

static void listen_to(struct trial *trial, const struct shuffle *shuffle,
                      struct registration *registration)
{
    const struct candidate *candidate = candidate_at(trial, registration->candidate);
    const TrialWord *word = &shuffle->word;
    const SymVec *own = &candidate->callbacks;
    bool had_heard = registration->heard.len;
    size_t round = 0; /* the steps up to the first callback of its own */
    VEC_PUSH(&trial->setup, registration->candidate);
    CLEANUP(outcome_free_all) Outcomes outcomes = trial_run(trial, word);
    trial->setup.len--;
    Sym trigger = SYM_NONE;
    for (size_t i = 0; i < outcomes.len; i++) {
        trigger = word->at[i] == TRIAL_REST ? trigger : candidate_at(trial, word->at[i])->name;
        VEC_FOREACH (callback, &outcomes.at[i].callbacks)
            if (symvec_find(own, *callback) >= 0) {
                round = round ? round : i + 1;
                symvec_add(&registration->heard, *callback);
                symvec_add(&registration->triggers, trigger);
                registration->is_late |= word->at[i] == TRIAL_REST;
            }
    }
    if (candidate->role == ROLE_FUNCTION && !verbs_is_registration(candidate->method))
        registration->is_request =
            course_of(&outcomes, own) != shuffle->course ||
            (!had_heard && round &&
             queues_work(trial, registration->candidate, &(TrialWord){word->at, round, round}));
}

static int by_what_is_heard(const void *one, const void *other)
{
    const struct registration *a = one, *b = other;
    if (a->heard.len != b->heard.len)
        return a->heard.len > b->heard.len ? -1 : 1;
    if (a->triggers.len != b->triggers.len)
        return a->triggers.len > b->triggers.len ? -1 : 1;
    return a->is_late != b->is_late ? a->is_late - b->is_late : a->candidate - b->candidate;
}

static bool has_common(const SymVec *some, const SymVec *others)
{
    VEC_FOREACH (each, some)
        if (symvec_find(others, *each) >= 0)
            return true;
    return false;
}

/* Whether a new object is at work, as a task is. Then any listener may be called by itself. */
static bool changes_by_itself(struct trial *trial)
{
    bool changes = false;
    for (int i = 0, tried = 0;
         i < count_of(trial) && tried < ACTIONS_FOR_WAYS && !trial_is_spent(trial); i++) {
        const struct candidate *candidate = candidate_at(trial, i);
        if (candidate->role != ROLE_GETTER && candidate->role != ROLE_ACTION)
            continue;
        tried++;
        CLEANUP(outcome_free_all) Outcomes now = trial_run(trial, &(TrialWord){&i, 1, 1});
        CLEANUP(outcome_free_all)
        Outcomes later = trial_run(trial, &(TrialWord){(int[]){TRIAL_REST, i}, 2, 2});
        changes |= now.at[0].detail != VEC_LAST(&later).detail;
    }
    return changes;
}

/* Collects the candidates of a role that may be registrations. One whose callback comes later by
 * itself is a request instead. Says whether there is such a one. */
static bool collect(struct trial *trial, enum candidate_role role, const struct shuffle *shuffles,
                    bool is_busy, Registrations *found)
{
    bool has_request = false;
    for (int i = 0; i < count_of(trial); i++) {
        const struct candidate *candidate = candidate_at(trial, i);
        if (candidate->role != role || verbs_is_removal(candidate->method))
            continue;
        CLEANUP(outcome_free_all) Outcomes alone = run_alone(trial, i);
        if (VEC_LAST(&alone).threw)
            continue;
        bool is_request = has_common(&alone.at[1].callbacks, &candidate->callbacks) && !is_busy &&
                          !verbs_is_registration(candidate->method);
        trial->is_request[i] = is_request;
        has_request |= is_request;
        if (is_request)
            continue;
        struct registration registration = {i, .is_request = role == ROLE_FUNCTION &&
                                                             verbs_is_plain(candidate->method)};
        if (role == ROLE_FUNCTION && !verbs_find(candidate->method) &&
            !verbs_is_registration(candidate->method) &&
            has_common(&alone.at[0].callbacks, &candidate->callbacks))
            registration.is_request = trial->calls_at_once[i] = true;
        for (size_t j = 0; j < SHUFFLES && shuffles[j].word.len && found->len < MOST_SHUFFLED &&
                           !trial->flaws[i] && !registration.is_request && !trial_is_spent(trial);
             j++)
            listen_to(trial, &shuffles[j], &registration);
        VEC_PUSH(found, registration);
    }
    if (found->len)
        qsort(found->at, found->len, sizeof *found->at, by_what_is_heard);
    return has_request;
}

/* What the registrations so far cover. */
struct coverage {
    SymVec callbacks, triggers;
    bool has_request; /* a callin takes a listener that is made for the class */
};

/* A listener that is made for the class is kept even if it has heard nothing yet. A plain function
 * has to hear of a call that no listener has. */
static bool adds_to(const struct coverage *coverage, const struct candidate *candidate,
                    const struct registration *registration)
{
    if (has_common(&candidate->callbacks, &coverage->callbacks))
        return false;
    if (candidate->role == ROLE_LISTENER)
        return registration->heard.len || !coverage->has_request;
    /* A function on another thread would race with the listeners that are there. */
    if (registration->is_late && coverage->triggers.len)
        return false;
    VEC_FOREACH (trigger, &registration->triggers)
        if (symvec_find(&coverage->triggers, *trigger) < 0)
            return !coverage->has_request;
    return false;
}

static void register_best(struct trial *trial, Registrations *found, struct coverage *coverage)
{
    VEC_FOREACH (registration, found) {
        const struct candidate *candidate = candidate_at(trial, registration->candidate);
        /* A call whose listener has heard nothing is only made for every run if its name says so.
         */
        registration->is_request |= candidate->role == ROLE_LISTENER && !registration->heard.len &&
                                    !verbs_is_registration(candidate->method);
        trial->is_request[registration->candidate] = registration->is_request;
        bool may_join = !trial->flaws[registration->candidate] && !registration->is_request;
        if (may_join && adds_to(coverage, candidate, registration)) {
            VEC_PUSH(&trial->setup, registration->candidate);
            VEC_FOREACH (callback, &candidate->callbacks)
                symvec_add(&coverage->callbacks, *callback);
            VEC_FOREACH (trigger, &registration->triggers)
                symvec_add(&coverage->triggers, *trigger);
        } else if (may_join && registration->heard.len) {
            trial_reject(trial, registration->candidate, NOTHING_NEW);
        }
        VEC_FREE(&registration->heard);
        VEC_FREE(&registration->triggers);
    }
    VEC_FREE(found);
}

static int by_index(const void *one, const void *other)
{
    return *(const int *)one - *(const int *)other;
}

void setup_add_listeners(struct trial *trial)
{
    struct shuffle shuffles[SHUFFLES] = {0};
    struct rng rng = {1};
    trial_allow(trial, LISTENER_SECONDS / 2);
    for (size_t i = 0; i < SHUFFLES && !trial_is_spent(trial); i++)
        shuffles[i] = make_shuffle(trial, &rng);
    bool is_busy = changes_by_itself(trial);
    trial_allow(trial, LISTENER_SECONDS);
    Registrations listeners = {0}, functions = {0};
    struct coverage coverage = {.has_request =
                                    collect(trial, ROLE_LISTENER, shuffles, is_busy, &listeners)};
    collect(trial, ROLE_FUNCTION, shuffles, is_busy, &functions);
    register_best(trial, &listeners, &coverage);
    register_best(trial, &functions, &coverage);
    /* These would add a listener again that the constructor has added. */
    for (int i = 0; i < count_of(trial); i++) {
        bool is_registered = false;
        VEC_FOREACH (step, &trial->setup)
            is_registered |= *step == i;
        Sym method = candidate_at(trial, i)->method;
        if (!is_registered && !verbs_is_plain(method) && !verbs_is_removal(method) &&
            has_common(&candidate_at(trial, i)->callbacks, &coverage.callbacks))
            trial_reject(trial, i, NOTHING_NEW);
    }
    /* The constructor has them in the outline's order. */
    qsort(trial->setup.at + 1, trial->setup.len - 1, sizeof *trial->setup.at, by_index);
    trial_settle(trial);
    VEC_FREE(&coverage.callbacks);
    VEC_FREE(&coverage.triggers);
    for (size_t i = 0; i < SHUFFLES; i++)
        VEC_FREE(&shuffles[i].word);
}
