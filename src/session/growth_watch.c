#include "session/growth_watch.h"

#include <string.h>

#include "diagnosis/growth.h"
#include "format/trace_text.h"
#include "learn/counting_search.h"
#include "session/counting_advice.h"

enum {
    STATES_PER_LOOK = 4,
    /* A table with this many states that still grows, and would wait this long, shows no end. */
    ENDLESS_STATES = 96,
    ENDLESS_WAITING_MS = 10 * 60 * 1000,
};

static uint64_t purpose_digest(const struct growth_watch *watch)
{
    uint64_t hash = 0;
    VEC_FOREACH (line, &watch->resolver->workspace->purpose->lines)
        if (purpose_shapes(line))
            hash = hash_text(hash, line->text);
    return hash;
}

const struct advice *growth_watch_hint(const struct growth_watch *watch)
{
    return watch->hint && watch->hinted_purpose == purpose_digest(watch) ? watch->hint : NULL;
}

static struct advice *make_advice(struct resolver *resolver, const struct growth *growth,
                                  enum advice_kind kind)
{
    struct run_source run_source = conflict_run_source(resolver);
    struct advice *advice = xcalloc(1, sizeof *advice);
    *advice = (struct advice){kind, growth_summary(growth), .cause_at = SIZE_MAX};
    growth_suggest(growth, &run_source, advice);

    return advice;
}

static void keep_hint(struct growth_watch *watch, struct advice *hint)
{
    conflict_keep(watch->resolver, hint);
    watch->hint = hint;
    watch->hinted_purpose = purpose_digest(watch);
}

static const char *first_line(const struct advice *hint)
{
    return hint && hint->suggestions.len ? hint->suggestions.at[0].lines.at[0] : "";
}

/* A hint that says nothing new only brings the report up to date. Returns whether the learner may
 * go on. */
static bool give_hint(struct growth_watch *watch, const struct growth *growth)
{
    struct resolver *resolver = watch->resolver;
    struct advice *hint = make_advice(resolver, growth, ADVICE_HINT);
    bool is_new = hint->suggestions.len && strcmp(first_line(hint), first_line(watch->hint)) != 0;
    if (is_new && (resolver->tracker->has_screen || resolver->workspace->options.is_stage)) {
        watch->unshown = hint;
        return false;
    }
    keep_hint(watch, hint);
    if (!is_new)
        return true;
    CLEANUP(strbuf_free) struct strbuf text = {0};
    trace_text_advice(&text, hint);
    progress_notice(
        resolver->tracker,
        "\n%s\nLearning goes on as it is. To take a line, interrupt it and add the line "
        "to the purpose; the runs are kept.\n\n",
        text.at);
    return true;
}

/* No test tells a very large class from an endless one, so the cost decides. That is left to
 * callstar only under --accept, and not on the screen or with --max-states. */
static bool may_be_endless(const struct resolver *resolver, const struct learner *learner,
                           const struct learner_event *event)
{
    const struct workspace *workspace = resolver->workspace;
    bool waits_cost = resolver->runner->counts.timeouts && !resolver->runner->waits_are_free &&
                      !workspace->location.model;
    return event->kind == LEARNER_STATE && learner->table.states.len >= ENDLESS_STATES &&
           waits_cost && workspace->options.accept && !resolver->tracker->has_screen &&
           !workspace->options.max_states;
}

static double waiting_ms(const struct resolver *resolver, const struct growth *growth)
{
    const struct run_counts *counts = &resolver->runner->counts;
    return growth_runs(growth) * (double)counts->timeouts / (double)counts->runs *
           resolver->workspace->purpose->timeout_ms;
}

static bool is_time_to_look(const struct learner *learner, const struct learner_event *event)
{
    size_t states = learner->table.states.len;
    if (event->kind == LEARNER_STATE)
        return states >= GROWTH_FEWEST_STATES && states % STATES_PER_LOOK == 0;
    return event->kind == LEARNER_CHECKING &&
           (states >= GROWTH_FEWEST_STATES || event->total - event->done >= GROWTH_LONG_CHECK);
}

bool growth_watch_event(struct growth_watch *watch, const struct learner *learner,
                        const struct learner_event *event)
{
    struct workspace *workspace = watch->resolver->workspace;
    if (event->kind == LEARNER_STATE &&
        (!counting_in_answers(&learner->table, &watch->counting) || watch->counting.found))
        return false;
    if (!is_time_to_look(learner, event))
        return true;
    bool hinted = growth_watch_hint(watch),
         may_stop = may_be_endless(watch->resolver, learner, event);
    if (hinted && !may_stop)
        return true;
    CLEANUP(growth_free) struct growth growth = {0};
    growth_measure(&growth, &learner->table, workspace->alphabet, &workspace->run_store.seen,
                   event->total - event->done);
    if (!growth_has_cure(&growth))
        return true;
    if (!hinted)
        return counting_search(learner->teacher, growth.mealy, &watch->counting) &&
               !watch->counting.found && give_hint(watch, &growth);
    if (waiting_ms(watch->resolver, &growth) >= ENDLESS_WAITING_MS)
        watch->unshown = make_advice(watch->resolver, &growth, ADVICE_GROWTH);
    return !watch->unshown;
}

void growth_watch_advise(struct growth_watch *watch, const struct learner *learner)
{
    struct resolver *resolver = watch->resolver;
    if (resolver->control->stop) {
        advice_free(watch->unshown);
    } else if (watch->counting.found) {
        counting_advise(resolver, learner, &watch->counting);
    } else if (watch->unshown && watch->unshown->kind == ADVICE_GROWTH) {
        conflict_advise(resolver, watch->unshown);
    } else if (watch->unshown) {
        keep_hint(watch, watch->unshown);
        resolver->advice = watch->hint;
        progress_phase(resolver->tracker, PHASE_NEEDS_HELP);
        progress_say(resolver->tracker,
                     "One more line would make this smaller. `accept` takes it, and `resume` goes "
                     "on without it.");
    }
    watch->unshown = NULL;
    counting_free(&watch->counting);
}
