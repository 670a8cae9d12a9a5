#include "session/resolver.h"

#include <string.h>

#include "base/text.h"
#include "session/purpose_edit.h"

enum {
    MOST_ACCEPTED =
        40 /* far more than any class has needed; it ends advice that goes in a circle */
};

static const struct run *source_run(void *context, const Word *word,
                                    const struct conditions *conditions)
{
    struct resolver *resolver = context;
    return runner_once(resolver->runner, word, conditions, RUN_DIAGNOSIS);
}

static const struct run *source_before(void *context, const struct run *run)
{
    const struct resolver *resolver = context;
    return run_store_before(&resolver->workspace->run_store, run);
}

static bool source_accepts(void *context, const StrVec *lines)
{
    const struct workspace *workspace = ((struct resolver *)context)->workspace;
    CLEANUP(purpose_edit_free) struct purpose_edit edit = {0};
    CLEANUP(error_clear) struct error refusal = {0};
    return purpose_edit_make(&edit, workspace, &workspace->source, lines, NULL, &refusal);
}

static const struct run *source_stored(void *context, size_t *cursor)
{
    const struct workspace *workspace = ((struct resolver *)context)->workspace;
    const struct run_store *run_store = &workspace->run_store;
    for (*cursor = MAX(*cursor, run_store->first); *cursor < run_store->len;)
        if (projection_is_evidence(&workspace->projection, (*cursor)++))
            return run_store_at(run_store, *cursor - 1);
    return NULL;
}

static bool source_rules_out(void *context, const Word *word)
{
    return runner_rules_out(((struct resolver *)context)->runner, word);
}

static bool source_risk(void *context, const Word *word, bool anew, size_t *deaths)
{
    struct resolver *resolver = context;
    *deaths += runner_risk(resolver->runner, word, anew);
    return !resolver->control->stop;
}

struct advice *resolver_explain(struct resolver *resolver, struct evidence evidence)
{
    struct workspace *workspace = resolver->workspace;
    struct run_source source = {source_run,       source_before, source_accepts, source_stored,
                                source_rules_out, source_risk,   resolver};
    evidence.seen = &workspace->run_store.seen;
    bool changed;
    struct advice *advice =
        diagnosis_explain(workspace->alphabet, &evidence, &source,
                          workspace->options.seed + workspace->run_store.len, &changed);
    if (changed)
        resume_forget(resolver->resume);
    return advice;
}

static void accept_advice(struct resolver *resolver, const struct suggestion *best)
{
    if (!refine_apply(resolver->refiner, &best->lines, best->why, &resolver->control->error)) {
        control_fail(resolver->control);
        return;
    }
    resolver->accepted++;
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    VEC_FOREACH (line, &best->lines)
        strbuf_join(&lines, "`, `", *line);
    progress_notice(resolver->tracker, "Accepted `%s`. %s", lines.at, best->why);
}

void resolver_keep(struct resolver *resolver, struct advice *advice)
{
    VEC_PUSH(&resolver->advices, advice);
    VEC_FOREACH (suggestion, &advice->suggestions) {
        struct assessment it;
        refine_assess(resolver->refiner, &suggestion->lines, &it, &resolver->control->error);
        suggestion->keeps = it.keeps;
        advice->stored = it.stored;
        if (!it.disagree || suggestion == advice->suggestions.at || !suggestion->lines.len)
            continue;
        AUTO_FREE char *sentence = suggestion->why;
        suggestion->why =
            xasprintf("%.*s; %zu other run%s would still disagree.", (int)strlen(sentence) - 1,
                      sentence, it.disagree, text_plural(it.disagree));
    }
}

bool resolver_advise(struct resolver *resolver, struct advice *advice)
{
    if (!advice)
        return false;
    const struct session_options *options = &resolver->workspace->options;
    resolver_keep(resolver, advice);
    const struct suggestion *best = advice->suggestions.at;
    if (advice->kind == ADVICE_HINT) {
        progress_say(resolver->tracker,
                     "One more line would make this smaller. `accept` takes it, and `resume` goes "
                     "on without it.");
    } else if (options->accept && best && best->lines.len && resolver->accepted < MOST_ACCEPTED) {
        accept_advice(resolver, best);
        return true;
    } else if (best && !options->is_stage && !resume_keep_suggestion(resolver->resume, best)) {
        return true;
    } else {
        progress_say(resolver->tracker,
                     "The session needs your help: %s. Pick a suggestion or type a line.",
                     advice->summary);
    }
    bool grows = advice->kind != ADVICE_CONFLICT && advice->kind != ADVICE_CRASHES;
    error_put(&resolver->control->error, grows ? STATUS_LIMIT : STATUS_NONDETERMINISTIC, "%s",
              advice->summary);
    resolver->advice = advice;
    progress_phase(resolver->tracker, PHASE_NEEDS_HELP);
    return true;
}

bool resolver_accept_kept(struct resolver *resolver)
{
    struct suggestion kept = {0};
    bool found =
        resolver->workspace->options.accept && resume_kept_suggestion(resolver->resume, &kept);
    if (found)
        accept_advice(resolver, &kept);
    strvec_free(&kept.lines);
    free(kept.why);
    return found;
}

const char *resolver_reason(const struct resolver *resolver, const char *line)
{
    if (resolver->advices.len)
        VEC_FOREACH (suggestion, &VEC_LAST(&resolver->advices)->suggestions)
            VEC_FOREACH (suggested, &suggestion->lines)
                if (strcmp(*suggested, line) == 0)
                    return suggestion->why;
    return NULL;
}

void resolver_free(struct resolver *resolver)
{
    VEC_FOREACH (advice, &resolver->advices)
        advice_free(*advice);
    VEC_FREE(&resolver->advices);
}
