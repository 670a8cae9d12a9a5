#include "pool/pending.h"

#include <string.h>

#include "base/percent.h"
#include "base/words.h"

enum {
    MOST_QUOTED_STEPS = 200, /* a few lines of a terminal */
    MOST_PINNED_FAULTS = 2,  /* then the harness that the request asks for may be the broken one */
    MOST_TOLD_RESTARTS = 5,  /* so that a flaky harness does not drown the other messages */
};

void fault_history_free(struct fault_history *history)
{
    fault_stats_free(&history->stats);
    VEC_FREE(&history->told);
    VEC_FOREACH (run, &history->deaths)
        free(*run);
    VEC_FREE(&history->deaths);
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
    free(pending->first_fault);
    free(pending->death);
    free(pending->run);
    error_clear(&pending->error);
    free(pending);
}

static struct run *make_run(const struct pending_request *pending, const struct worker *worker,
                            const struct run_draft *draft)
{
    struct run *run = run_from_draft(draft);
    run->timeout_ms = pending->request.timeout_ms;
    run->settle_ms = pending->request.settle_ms;
    run->harness = (uint16_t)worker->index;
    return run;
}

/* The worker's run, with an `err` for the step that it never answered. */
static struct run *end_run(const struct pending_request *pending, struct worker *worker)
{
    CLEANUP(strbuf_free) struct strbuf detail = {0};
    if (worker->fault.kind == FAULT_DIED) {
        strbuf_addf(&detail, RUN_CRASH " the harness %s", worker->fault.error.message);
    } else {
        strbuf_add(&detail, worker->stack.len ? RUN_BLOCKS " " : RUN_BLOCKS);
        percent_encode(&detail, strbuf_text(&worker->stack));
    }
    struct run_draft *draft = &worker->protocol.draft;
    run_draft_add(draft, worker->fault.input, SYM_ERR, 0, detail.at);
    struct run *run = make_run(pending, worker, draft);
    draft->steps.len--;
    return run;
}

/* For a request that ends without a crash, although the harness died in it. */
static void hand_over_death(struct pending_request *pending)
{
    if (pending->death)
        VEC_PUSH(&pending->history->deaths, pending->death);
    pending->death = NULL;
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
    if (pending->first_fault)
        tell_restart(pending->history, pending->first_fault);
    hand_over_death(pending);
    pending->run = make_run(pending, worker, &protocol->draft);
}

/* The steps as `callstar query` takes them. The caller frees the text. */
static char *spell_steps(const Sym *steps, size_t len)
{
    struct strbuf text = {0};
    for (size_t i = 0; i < MIN(len, MOST_QUOTED_STEPS); i++)
        words_append(&text, sym_name(run_input_name(steps[i])));
    if (len > MOST_QUOTED_STEPS)
        strbuf_add(&text, " ...");
    return strbuf_take(&text);
}

static char *spell_query(struct pending_request *pending, size_t most)
{
    if (!pending->query.len)
        pending->request.script(pending->request.data, &(struct run_draft){0}, &pending->query);
    return spell_steps(pending->query.at, MIN(pending->query.len, most));
}

/* A reset tears down the object of the run before, so that run is to blame for a death or a hang
 * in it. */
static bool blames_run_before(const struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    return (fault->kind == FAULT_DIED || fault->kind == FAULT_HUNG) && !fault->position &&
           worker->run_before.steps.len;
}

static char *spell_run_before(const struct worker *worker)
{
    AUTO_VEC SymVec inputs = {0};
    VEC_FOREACH (step, &worker->run_before.steps)
        VEC_PUSH(&inputs, step->input);
    return spell_steps(inputs.at, inputs.len);
}

static char *describe_fault(struct pending_request *pending, const struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    const char *step = sym_name(run_input_name(fault->input));
    AUTO_FREE char *what = supervisor_describe(worker);
    AUTO_FREE char *query = spell_query(pending, SIZE_MAX), *before = spell_run_before(worker);
    if (fault->unplaced && blames_run_before(worker))
        return xasprintf("%s, in `%s` or in the reset after `%s`", what, query, before);
    if (fault->unplaced)
        return xasprintf("%s, in `%s`", what, query);
    if (blames_run_before(worker))
        return xasprintf("%s, in the reset after `%s`", what, before);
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
    hand_over_death(pending);
    size_t len = message.len;
    stderr_log_quote(&worker->log, &message);
    fail(pending, worker->fault.error.status, message.at, len);
}

/* Answers the request with the crash, or the callin that blocks, which triage has proved. */
static void take_proof(struct pending_request *pending, struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    struct fault_history *history = pending->history;
    bool blocks = fault->kind == FAULT_HUNG;
    crash_triage_conclude(&pending->triage, worker->protocol.draft.steps.len, true);
    pending->run = end_run(pending, worker);
    if (blocks)
        blocking_note_proof(worker->blocking, fault->input, strbuf_text(&worker->stack));
    const char *verb = blocks ? "blocks" : "crashes the harness";
    if (symvec_add(&history->told, sym_format("%s %s", sym_name(fault->input), verb))) {
        AUTO_FREE char *query = spell_query(pending, fault->position);
        supervisor_tell(history->supervisor, "`%s` %s every time (%s %s), which counts as an err",
                        query, verb, blocks ? "the harness" : "it", fault->error.message);
    }
}

static void note_death(struct pending_request *pending, struct worker *worker)
{
    if (worker->fault.kind != FAULT_DIED)
        return;
    if (blames_run_before(worker))
        VEC_PUSH(&pending->history->deaths, make_run(pending, worker, &worker->run_before));
    else if (worker->fault.input && !pending->death)
        pending->death = end_run(pending, worker);
}

static void hold_back(struct pending_request *pending, const char *what)
{
    free(pending->first_fault);
    pending->first_fault = xstrdup(what);
}

void pending_faulted(struct pending_request *pending, struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    const struct protocol_state *protocol = &worker->protocol;
    attempt_extend_query(&worker->run, &protocol->draft, &pending->query);
    AUTO_FREE char *what = describe_fault(pending, worker);
    /* A fault with no place is no evidence. The next attempt gets each reply as it is made. */
    if (fault->unplaced && fault->error.status != STATUS_LIMIT) {
        hold_back(pending, what);
        return;
    }
    /* The answers before a surplus or a wrong reply may belong to other steps. */
    if (fault->kind != FAULT_BROKE)
        fault_stats_observe(&pending->history->stats, &protocol->draft, protocol->work_done);
    note_death(pending, worker);
    pending->failed_groups |= worker->group;
    enum triage_decision decision = crash_triage_fault(&pending->triage, fault);
    if (pending->triage.faults >= MOST_PINNED_FAULTS)
        pending->request.harness = POOL_ANY_HARNESS;

    if (decision == TRIAGE_GIVE_UP || fault->error.status == STATUS_LIMIT)
        give_up(pending, worker, what);
    else if (decision == TRIAGE_PROVED)
        take_proof(pending, worker);
    else if (pending->triage.faults == 1 && fault->position &&
             (fault->kind == FAULT_DIED || fault->known_block))
        hold_back(pending, what);
    else if (pending->triage.faults == 1)
        tell_restart(pending->history, what);
}
