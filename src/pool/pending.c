#include "pool/pending.h"

#include <string.h>

#include "base/words.h"

enum {
    MOST_QUOTED_STEPS = 200,
    MOST_PINNED_FAULTS = 2,
    MOST_TOLD_RESTARTS = 5,
};

void fault_history_free(struct fault_history *history)
{
    fault_stats_free(&history->stats);
    VEC_FREE(&history->told_crashes);
}

struct pending_request *pending_new(const struct run_request *request,
                                    struct fault_history *history)
{
    struct pending_request *pending = xmalloc(sizeof *pending);
    *pending = (struct pending_request){.request = *request, .history = history};
    pending->triage.stats = &history->stats;
    pending->triage.signature = &history->supervisor->signature;
    return pending;
}

void pending_free(struct pending_request *pending)
{
    crash_triage_free(&pending->triage);
    VEC_FREE(&pending->query);
    free(pending->first_death);
    free(pending->run);
    error_clear(&pending->error);
    free(pending);
}

static void take_run(struct pending_request *pending, const struct worker *worker)
{
    pending->run = run_from_draft(&worker->protocol.draft);
    pending->run->timeout_ms = pending->request.timeout_ms;
    pending->run->settle_ms = pending->request.settle_ms;
    pending->run->harness = (uint16_t)worker->index;
}

static void tell_restart(struct fault_history *history, const char *what)
{
    if (++history->told_restarts <= MOST_TOLD_RESTARTS)
        supervisor_tell(
            history->supervisor, "%s; it is restarted, and the run repeated%s", what,
            history->told_restarts == MOST_TOLD_RESTARTS ? " (the report counts any more)" : "");
}

void pending_finished(struct pending_request *pending, const struct worker *worker)
{
    const struct protocol_state *protocol = &worker->protocol;
    if (!pending->history->supervisor->simulated) {
        fault_stats_observe(&pending->history->stats, &protocol->draft, protocol->work_done);
        if (!worker->run.whole) {
            crash_triage_survived(&pending->triage, worker->run.attempt);
            return;
        }
        crash_triage_conclude(&pending->triage, protocol->draft.steps.len, false);
    }
    if (pending->first_death)
        tell_restart(pending->history, pending->first_death);
    take_run(pending, worker);
}

/* The first `most` steps as `callstar query` takes them. The caller frees the text. */
static char *spell_query(struct pending_request *pending, size_t most)
{
    if (!pending->query.len)
        pending->request.script(pending->request.data, &(struct run_draft){0}, &pending->query);
    struct strbuf text = {0};
    size_t len = MIN(pending->query.len, most);
    for (size_t i = 0; i < MIN(len, MOST_QUOTED_STEPS); i++)
        words_append(&text, sym_name(run_input_name(pending->query.at[i])));
    if (len > MOST_QUOTED_STEPS)
        strbuf_add(&text, " ...");
    return strbuf_take(&text);
}

static char *describe_fault(const struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    const char *step = sym_name(run_input_name(fault->input));
    AUTO_FREE char *what = supervisor_describe(worker);
    if (!fault->position)
        return xasprintf("%s, in a reset", what);
    if (!fault->input)
        return xasprintf("%s, after step %zu", what, fault->position);
    if (fault->attempt.kind == ATTEMPT_CONTROL)
        return xasprintf("%s, even at a lone %s", what, step);
    return xasprintf("%s, at step %zu (%s)", what, fault->position, step);
}

/* The query goes on a line of its own, after the first `len` bytes of `what`. */
static void fail(struct pending_request *pending, enum status status, const char *what, size_t len)
{
    AUTO_FREE char *query = spell_query(pending, SIZE_MAX);
    error_put(&pending->error, status, "%.*s\n  query: %s%s", (int)len, what, query, what + len);
}

void pending_abandon(struct pending_request *pending, const struct error *failure)
{
    fail(pending, failure->status, failure->message, strcspn(failure->message, "\n"));
}

static void give_up(struct pending_request *pending, const struct worker *worker, const char *what)
{
    const struct crash_triage *triage = &pending->triage;
    CLEANUP(strbuf_free) struct strbuf message = {0};
    strbuf_add(&message, what);
    if (triage->faults > 1)
        strbuf_addf(&message, "; giving up after %u tries", triage->faults);
    if (triage->next.kind == ATTEMPT_PREFIX) {
        size_t steps = triage->next.at, *most = &pending->history->most_steps;
        *most = *most ? MIN(*most, steps) : steps;
        strbuf_addf(&message, ", in which no process lived through more than %zu steps of a run",
                    steps);
    }
    size_t len = message.len;
    stderr_log_quote(&worker->log, &message);
    fail(pending, worker->fault.error.status, message.at, len);
}

static void take_crash(struct pending_request *pending, struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    struct run_draft *draft = &worker->protocol.draft;
    crash_triage_conclude(&pending->triage, draft->steps.len, true);

    AUTO_FREE char *detail = xasprintf(RUN_CRASH " the harness %s", fault->error.message);
    run_draft_add(draft, fault->input, SYM_ERR, 0, detail);
    take_run(pending, worker);
    if (symvec_add(&pending->history->told_crashes, fault->input)) {
        AUTO_FREE char *query = spell_query(pending, fault->position);
        supervisor_tell(pending->history->supervisor,
                        "`%s` crashes the harness every time (it %s), which counts as an err",
                        query, fault->error.message);
    }
}

void pending_faulted(struct pending_request *pending, struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    const struct protocol_state *protocol = &worker->protocol;
    /* The answers before a surplus or a wrong reply may belong to other steps. */
    if (fault->kind != FAULT_BROKE)
        fault_stats_observe(&pending->history->stats, &protocol->draft, protocol->work_done);
    attempt_extend_query(&worker->run, &protocol->draft, &pending->query);
    pending->failed_groups |= worker->group;
    enum triage_decision decision = crash_triage_fault(&pending->triage, fault);
    if (pending->triage.faults >= MOST_PINNED_FAULTS)
        pending->request.harness = POOL_ANY_HARNESS;

    AUTO_FREE char *what = describe_fault(worker);
    if (decision == TRIAGE_GIVE_UP || fault->error.status == STATUS_LIMIT)
        give_up(pending, worker, what);
    else if (decision == TRIAGE_CRASH)
        take_crash(pending, worker);
    else if (pending->triage.faults == 1 && fault->kind == FAULT_DIED)
        pending->first_death = xstrdup(what);
    else if (pending->triage.faults == 1)
        tell_restart(pending->history, what);
}
