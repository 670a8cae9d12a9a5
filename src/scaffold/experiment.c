#include "scaffold/experiment.h"

#include <stdlib.h>

#include "base/xalloc.h"
#include "scaffold/choice.h"
#include "scaffold/counters.h"
#include "scaffold/setup.h"

static void free_verdict(struct method_verdict *verdict)
{
    free(verdict->call);
    free(verdict->reason);
    VEC_FREE(&verdict->callbacks);
}

static bool is_heard(const struct trial_result *result, const Verdicts *verdicts, Sym callback)
{
    VEC_FOREACH (verdict, verdicts)
        if (symvec_find(&verdict->callbacks, callback) >= 0)
            return true;
    return symvec_find(&result->unprompted, callback) >= 0;
}

/* A listener that has never been called need not be registered. */
static void keep_setup(const struct trial *trial, Verdicts *verdicts, struct trial_result *result)
{
    VEC_FOREACH (step, &trial->setup) {
        const struct candidate *candidate = &trial->outline->candidates.at[*step];
        bool is_needed = candidate->role == ROLE_WAY;
        VEC_FOREACH (callback, &candidate->callbacks)
            is_needed |= is_heard(result, verdicts, *callback);
        if (is_needed)
            VEC_PUSH(&result->setup, candidate->name);
        VEC_FOREACH (verdict, verdicts)
            if (!is_needed && verdict->method == candidate->method) {
                free(verdict->reason);
                verdict->reason = xstrdup("has a listener that was never called");
            }
    }
}

static void add_functions_called_at_once(const struct trial *trial, Verdicts *verdicts)
{
    for (size_t i = 0; i < verdicts->len; i++) {
        if (!trial->calls_at_once[i])
            continue;
        verdicts->at[i].has_inline = true;
        VEC_FOREACH (callback, &trial->outline->candidates.at[i].callbacks)
            symvec_add(&verdicts->at[i].callbacks, *callback);
    }
}

static int rank(const struct method_verdict *verdict)
{
    return verdict->chosen ? 0 : verdict->matters ? 1 : verdict->usable ? 2 : 3;
}

/* Keeps the best overload of each method, and adds the methods that could not be tried. */
static void keep_verdicts(const struct harness_outline *outline, Verdicts *all, Verdicts *kept)
{
    SymVec methods = {0};
    for (int wanted = 0; wanted <= 3; wanted++)
        for (size_t i = 0; i < all->len; i++) {
            if (rank(&all->at[i]) != wanted)
                continue;
            if (outline->candidates.at[i].role != ROLE_WAY &&
                symvec_add(&methods, all->at[i].method))
                VEC_PUSH(kept, all->at[i]);
            else
                free_verdict(&all->at[i]);
        }
    for (size_t i = 0; i < outline->skipped.len; i++)
        VEC_PUSH(kept, (struct method_verdict){.method = sym_intern(outline->skipped.at[i]),
                                               .call = xstrdup(outline->skipped.at[i]),
                                               .reason = xstrdup(outline->skip_reasons.at[i])});
    VEC_FREE(&methods);
    VEC_FREE(all);
}

static void conclude(struct trial *trial, struct trial_result *result)
{
    CLEANUP(survey_free) struct trial_survey survey = {.trial = trial};
    survey_make(&survey);
    Verdicts verdicts = choice_make(&survey);
    counters_find(&survey, verdicts.at);
    choice_narrow_callbacks(&survey, verdicts.at);
    add_functions_called_at_once(trial, &verdicts);
    VEC_FOREACH (callback, &survey.states.at[0].rest.later)
        symvec_add(&result->unprompted, *callback);
    keep_setup(trial, &verdicts, result);
    keep_verdicts(trial->outline, &verdicts, &result->verdicts);
    result->early = symvec_copy(&trial->early);
    result->endless = symvec_copy(&trial->callbacks.endless);
    result->is_periodic = survey.states.at[0].rest.goes_on;
    result->waits_much = trial_waits_much(trial);
    result->slowest_ms = trial->callbacks.slowest_ms;
    result->quiet_is_slow = trial_has_slow_quiets(trial);
    result->seconds = trial_seconds(trial);
    result->runs = trial->runs;
}

bool experiment_run(const struct harness_outline *outline, const struct link_spec *link,
                    const struct link_progress *progress, struct trial_result *result,
                    struct error *error)
{
    CLEANUP(trial_close)
    struct trial trial = {.outline = outline, .link = link, .progress = *progress};
    trial.activity = "making an object";
    if (trial_open(&trial))
        setup_choose_way(&trial);
    trial.activity = "trying the listeners";
    if (!trial.failure.status)
        setup_add_listeners(&trial);
    trial.activity = "trying the methods, alone and in pairs";
    if (!trial.failure.status)
        conclude(&trial, result);
    return !trial.failure.status ||
           error_set(error, trial.failure.status, "%s", trial.failure.message);
}

void experiment_free_result(struct trial_result *result)
{
    VEC_FOREACH (verdict, &result->verdicts)
        free_verdict(verdict);
    VEC_FREE(&result->verdicts);
    VEC_FREE(&result->setup);
    VEC_FREE(&result->unprompted);
    VEC_FREE(&result->early);
    VEC_FREE(&result->endless);

    VEC_FREE(&result->learned_callbacks);
    refinements_free(&result->accepted);
}
