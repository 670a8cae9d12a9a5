#include "scaffold/outcome.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/percent.h"
#include "base/text.h"
#include "base/xalloc.h"

enum {
    ENDLESS_REPEATS = 16,
    LEAST_PERIOD_MS = 20,
    MOST_WAITS = 600,
};

void outcome_free_all(Outcomes *outcomes)
{
    VEC_FOREACH (outcome, outcomes)
        VEC_FREE(&outcome->callbacks);
    VEC_FREE(outcomes);
}

static bool is_repeat(const struct step *steps, size_t at, size_t last)
{
    while (at < last && steps[at].answer != steps[last].answer)
        at++;
    return at < last;
}

size_t outcome_end_of_rest(const struct callback_facts *facts, uint32_t timeout_ms,
                           const struct step *steps, size_t len, size_t at)
{
    uint32_t silence_ms = 0;
    for (size_t i = at; i < len; i++) {
        bool repeats = is_repeat(steps, at, i);
        silence_ms = repeats ? silence_ms + steps[i].ms : 0;
        if (sym_ends_run(steps[i].answer) || steps[i].answer == SYM_QUIET ||
            silence_ms >= timeout_ms || i - at == MOST_WAITS ||
            (repeats && steps[i].ms && symvec_find(&facts->periodic, steps[i].answer) >= 0))
            return i + 1;
    }
    return 0;
}

/* A number is more often a count than a state. */
static bool has_few_values(const struct candidate *candidate, const char *result)
{
    if (candidate->role != ROLE_GETTER)
        return strcasecmp(result, "true") == 0 || strcasecmp(result, "false") == 0;
    return !isdigit((unsigned char)*result) || strcasestr(sym_name(candidate->method), "stat");
}

struct trial_outcome outcome_of_callin(const struct callback_facts *facts,
                                       const struct candidate *candidate, const struct run *run,
                                       size_t at)
{
    const char *detail = run_detail(run, at);
    struct trial_outcome outcome = {.threw = run->steps[at].answer == SYM_ERR};
    if (outcome.threw) {
        AUTO_FREE char *text = percent_decode(detail, strlen(detail));
        outcome.detail = sym_intern_n(text, strcspn(text, ":\n"));
        return outcome;
    }
    AUTO_FREE char *result = run_value(detail, "result");
    if (result && has_few_values(candidate, result))
        outcome.detail = sym_intern(result);
    CLEANUP(strvec_free) StrVec details = {0};
    SymVec names = {0};
    run_inline_callbacks(detail, &names, &details);
    VEC_FOREACH (name, &names)
        if (symvec_find(&facts->endless, *name) < 0)
            VEC_PUSH(&outcome.callbacks, *name);
    VEC_FREE(&names);
    return outcome;
}

struct trial_outcome outcome_of_rest(struct callback_facts *facts, const struct run *run, size_t at,
                                     size_t end)
{
    struct trial_outcome outcome = {
        .goes_on = end > at && symvec_find(&facts->periodic, run->steps[end - 1].answer) >= 0};
    uint32_t waited_ms = 0;
    size_t repeats = 0;
    for (size_t i = at; i < end && run->steps[i].answer != SYM_QUIET; i++) {
        const struct step *step = &run->steps[i];
        if (run_count_inline(run_detail(run, i)))
            continue;
        waited_ms += step->ms;
        outcome.delay_ms = outcome.callbacks.len ? outcome.delay_ms : waited_ms;
        bool is_again = is_repeat(run->steps, at, i);
        if (is_again && symvec_find(&facts->periodic, step->answer) >= 0)
            continue;
        repeats = is_again ? repeats + 1 : 0;
        /* Each call before may bring one of its own. */
        if (repeats == ENDLESS_REPEATS + at / 2 || (repeats && i + 1 == end)) {
            outcome.endless = step->answer;
            outcome.is_periodic = waited_ms >= repeats * LEAST_PERIOD_MS;
        }
        if (symvec_find(&facts->endless, step->answer) >= 0)
            continue;
        if (!is_again) {
            facts->slowest_ms = MAX(facts->slowest_ms, waited_ms);
            waited_ms = 0;
        }
        VEC_PUSH(&outcome.callbacks, step->answer);
    }
    return outcome;
}
