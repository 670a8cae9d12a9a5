#include "session/growth_watch.h"

#include <string.h>

#include "format/trace_text.h"

enum {
    STATES_PER_LOOK = 4, /* since each look reads the whole table */
    /* A table with this many states that still grows, and would wait this long, shows no end. */
    ENDLESS_STATES = 96,
    ENDLESS_WAITING_MS = 10 * 60 * 1000,
};

static Sym shaping_lines(const struct growth_watch *watch)
{
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    VEC_FOREACH (line, &watch->resolver->workspace->purpose->lines)
        if (purpose_shapes(line))
            strbuf_addf(&lines, "%s\n", line->text);
    return sym_intern(strbuf_text(&lines));
}

const struct advice *growth_watch_hint(const struct growth_watch *watch)
{
    return watch->hint && watch->hinted_purpose == shaping_lines(watch) ? watch->hint : NULL;
}

static const char *first_line(const struct advice *hint)
{
    return hint && hint->suggestions.len ? hint->suggestions.at[0].lines.at[0] : "";
}

/* A hint that says nothing new only brings the report up to date. Returns whether the learner may
 * go on. */
static bool give_hint(struct growth_watch *watch, struct advice *hint)
{
    struct resolver *resolver = watch->resolver;
    bool is_new = hint->suggestions.len && strcmp(first_line(hint), first_line(watch->hint)) != 0;
    hint->kind = ADVICE_HINT;
    if (is_new && (resolver->tracker->has_screen || resolver->workspace->options.is_stage)) {
        watch->unshown = hint;
        return false;
    }
    resolver_keep(resolver, hint);
    watch->hint = hint;
    watch->hinted_purpose = shaping_lines(watch);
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

static double waiting_ms(const struct resolver *resolver, double runs)
{
    const struct run_counts *counts = &resolver->runner->counts;
    return runs * (double)counts->timeouts / (double)counts->runs *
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

bool growth_watch_event(struct growth_watch *watch, struct learner *learner,
                        const struct learner_event *event)
{
    struct workspace *workspace = watch->resolver->workspace;
    if (event->kind == LEARNER_STATE && !counting_in_answers(&learner->table, &learner->counting))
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
    if (!hinted && !counting_search(learner->teacher, growth.mealy, &learner->counting))
        return false;
    struct advice *advice =
        resolver_explain(watch->resolver, (struct evidence){SYMPTOM_GROWTH, .growth = &growth});
    if (!hinted)
        return give_hint(watch, advice);
    if (waiting_ms(watch->resolver, advice->runs) >= ENDLESS_WAITING_MS)
        watch->unshown = advice;
    else
        advice_free(advice);
    return !watch->unshown;
}

void growth_watch_advise(struct growth_watch *watch)
{
    struct advice *advice = watch->unshown;
    watch->unshown = NULL;
    if (watch->resolver->control->stop) {
        advice_free(advice);
    } else if (resolver_advise(watch->resolver, advice) && advice->kind == ADVICE_HINT) {
        watch->hint = advice;
        watch->hinted_purpose = shaping_lines(watch);
    }
}
