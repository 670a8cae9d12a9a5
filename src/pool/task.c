#include "pool/task.h"

#include <string.h>

#include "base/words.h"

enum {
    MOST_QUOTED_STEPS = 200,
    MOST_PINNED_FAULTS = 2,
    MOST_TOLD_RESTARTS = 5,
};

struct task *task_new(const struct run_request *request)
{
    struct task *task = xmalloc(sizeof *task);
    *task = (struct task){.request = *request};
    return task;
}

void task_free(struct task *task)
{
    crash_triage_free(&task->inquiry);
    VEC_FREE(&task->query);
    free(task->untold);
    free(task->run);
    error_clear(&task->error);
    free(task);
}

static void take_run(struct task *task, const struct member *member)
{
    task->run = run_from_draft(&member->seat.dialogue.draft);
    task->run->timeout_ms = task->request.timeout_ms;
    task->run->settle_ms = task->request.settle_ms;
    task->run->harness = (uint16_t)member->seat.chatter.harness;
}

static void tell_restart(struct task_lore *lore, const struct supervisor *roster, const char *what)
{
    if (++lore->told_restarts <= MOST_TOLD_RESTARTS)
        supervisor_tell(roster, "%s; it is restarted, and the run repeated%s", what,
                        lore->told_restarts == MOST_TOLD_RESTARTS ? " (the report counts any more)"
                                                                  : "");
}

bool task_finished(struct task *task, struct task_lore *lore, const struct supervisor *roster,
                   struct member *member)
{
    const struct protocol_state *dialogue = &member->seat.dialogue;
    if (!roster->simulated) {
        fault_stats_witness(&lore->odds, &dialogue->draft, dialogue->mileage);
        if (!dialogue->whole) {
            crash_triage_survived(&task->inquiry, &lore->odds, &roster->signature,
                                  dialogue->attempt);
            return false;
        }
        crash_triage_conclude(&task->inquiry, &lore->odds, dialogue->draft.steps.len, false);
    }
    if (task->untold)
        tell_restart(lore, roster, task->untold);
    take_run(task, member);
    return true;
}

static void remember_query(struct task *task, const struct protocol_state *dialogue)
{
    size_t len = dialogue->draft.steps.len + dialogue->steps.len - dialogue->answered;
    if (dialogue->attempt.kind == ATTEMPT_CONTROL || len <= task->query.len)
        return;
    task->query.len = 0;
    VEC_FOREACH (step, &dialogue->draft.steps)
        VEC_PUSH(&task->query, step->input);
    for (size_t i = dialogue->answered; i < dialogue->steps.len; i++)
        VEC_PUSH(&task->query, dialogue->steps.at[i]);
}

/* The first `most` steps as `callstar query` takes them. The caller frees the text. */
static char *spell_query(struct task *task, size_t most)
{
    if (!task->query.len)
        task->request.script(task->request.data, &(struct run_draft){0}, &task->query);
    struct strbuf text = {0};
    size_t len = MIN(task->query.len, most);
    for (size_t i = 0; i < MIN(len, MOST_QUOTED_STEPS); i++)
        words_append(&text, sym_name(run_input_name(task->query.at[i])));
    if (len > MOST_QUOTED_STEPS)
        strbuf_add(&text, " ...");
    return strbuf_take(&text);
}

static char *describe_fault(const struct member *member)
{
    const struct fault *fault = &member->seat.fault;
    const char *step = sym_name(run_input_name(fault->input));
    char *what = supervisor_describe(member), *text;
    if (!fault->place)
        text = xasprintf("%s, in a reset", what);
    else if (!fault->input)
        text = xasprintf("%s, after step %zu", what, fault->place);
    else if (fault->attempt.kind == ATTEMPT_CONTROL)
        text = xasprintf("%s, even at a lone %s", what, step);
    else
        text = xasprintf("%s, at step %zu (%s)", what, fault->place, step);
    free(what);
    return text;
}

static void fail(struct task *task, enum status status, struct strbuf *message,
                 const struct stderr_log *chatter)
{
    char *query = spell_query(task, SIZE_MAX), *tail = strchr(message->at, '\n');
    struct strbuf rest = {0};
    if (chatter)
        stderr_log_quote(chatter, &rest);
    else if (tail)
        strbuf_add(&rest, tail);
    if (tail && !chatter)
        *tail = '\0';
    error_put(&task->error, status, "%s\n  query: %s%s", message->at, query, strbuf_text(&rest));
    strbuf_free(&rest);
    strbuf_free(message);
    free(query);
}

void task_abandon(struct task *task, const struct error *failure)
{
    struct strbuf message = {0};
    strbuf_add(&message, failure->message);
    fail(task, failure->status, &message, NULL);
}

static void give_up(struct task *task, struct task_lore *lore, const struct member *member,
                    const char *what)
{
    const struct crash_triage *inquiry = &task->inquiry;
    struct strbuf message = {0};
    strbuf_add(&message, what);
    if (inquiry->faults > 1)
        strbuf_addf(&message, "; giving up after %u tries", inquiry->faults);
    if (inquiry->next.kind == ATTEMPT_PREFIX) {
        size_t steps = inquiry->next.at;
        lore->most_steps = lore->most_steps ? MIN(lore->most_steps, steps) : steps;
        strbuf_addf(&message, ", in which no process lived through more than %zu steps of a run",
                    steps);
    }
    fail(task, member->seat.fault.error.status, &message, &member->seat.chatter);
}

static void take_crash(struct task *task, struct task_lore *lore, const struct supervisor *roster,
                       struct member *member)
{
    const struct fault *fault = &member->seat.fault;
    struct run_draft *draft = &member->seat.dialogue.draft;
    crash_triage_conclude(&task->inquiry, &lore->odds, draft->steps.len, true);

    struct strbuf detail = {0};
    strbuf_add(&detail, RUN_CRASH " the harness ");
    strbuf_add(&detail, fault->error.message);
    run_draft_add(draft, fault->input, SYM_ERR, 0, detail.at);
    strbuf_free(&detail);
    take_run(task, member);
    member->failed_runs = 0;
    if (symvec_add(&lore->told_crashes, fault->input)) {
        char *query = spell_query(task, fault->place);
        supervisor_tell(roster,
                        "`%s` crashes the harness every time (it %s), which counts as an err",
                        query, fault->error.message);
        free(query);
    }
}

bool task_faulted(struct task *task, struct task_lore *lore, const struct supervisor *roster,
                  struct member *member)
{
    const struct fault *fault = &member->seat.fault;
    const struct protocol_state *dialogue = &member->seat.dialogue;
    /* The answers before a surplus or a wrong reply may belong to other steps. */
    if (fault->kind != FAULT_BROKE)
        fault_stats_witness(&lore->odds, &dialogue->draft, dialogue->mileage);
    remember_query(task, dialogue);
    task->failed_sites |= member->site;
    enum ruling ruling = crash_triage_fault(&task->inquiry, &lore->odds, &roster->signature, fault);
    if (task->inquiry.faults >= MOST_PINNED_FAULTS)
        task->request.harness = POOL_ANY_HARNESS;

    char *what = describe_fault(member);
    if (ruling == RULING_GIVE_UP || fault->error.status == STATUS_LIMIT)
        give_up(task, lore, member, what);
    else if (ruling == RULING_CRASH)
        take_crash(task, lore, roster, member);
    else if (task->inquiry.faults == 1 && fault->kind == FAULT_DIED)
        task->untold = xstrdup(what);
    else if (task->inquiry.faults == 1)
        tell_restart(lore, roster, what);
    free(what);
    return task->run || task->error.message;
}
