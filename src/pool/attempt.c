#include "pool/attempt.h"

static void allowed_steps(void *data, const struct run_draft *so_far, SymVec *steps)
{
    struct attempt_run *run = data;
    const struct attempt *attempt = &run->attempt;
    size_t done = so_far->steps.len;
    bool refused = done && VEC_LAST(&so_far->steps).answer == SYM_ERR;
    if (refused || done == run->before + run->planned.len) {
        run->before = done;
        run->planned.len = 0;
        if (attempt->kind != ATTEMPT_CONTROL)
            run->request.script(run->request.data, so_far, &run->planned);
        else if (!done)
            VEC_PUSH(&run->planned, attempt->step);
    }
    size_t end = run->before + run->planned.len;
    if (done < end && (attempt->kind == ATTEMPT_PREFIX || attempt->kind == ATTEMPT_CUT)) {
        bool alone = attempt->kind == ATTEMPT_CUT && done == attempt->at;
        end = alone ? done + 1 : MIN(end, attempt->at);
        run->whole &= done < attempt->at;
    }
    for (size_t i = done; i < end; i++)
        VEC_PUSH(steps, run->planned.at[i - run->before]);
}

void attempt_begin(struct attempt_run *run, struct protocol_state *protocol,
                   const struct run_request *request, struct attempt attempt)
{
    run->attempt = attempt;
    run->request = *request;
    run->planned.len = run->before = 0;
    VEC_FOREACH (step, &protocol->ahead)
        VEC_PUSH(&run->planned, *step);
    run->whole = attempt.kind != ATTEMPT_CONTROL;
    struct run_request limited = *request;
    limited.script = allowed_steps;
    limited.data = run;
    protocol_state_begin(protocol, &limited);
}

void attempt_free(struct attempt_run *run)
{
    VEC_FREE(&run->planned);
}

void attempt_locate(const struct attempt_run *run, const struct protocol_state *protocol,
                    struct fault *fault)
{
    size_t done = protocol->draft.steps.len;
    fault->attempt = run->attempt;
    fault->input = protocol_state_due(protocol);
    fault->commands = protocol->commands;
    fault->position = fault->sent = protocol->stage == STAGE_DONE ? done : 0;
    if (protocol->stage == STAGE_STEPS) {
        fault->position = done + 1;
        fault->sent = done + protocol->sent - protocol->answered;
    }
}

void attempt_extend_query(const struct attempt_run *run, const struct run_draft *draft,
                          SymVec *query)
{
    size_t len = run->before + run->planned.len;
    if (run->attempt.kind == ATTEMPT_CONTROL || len <= query->len)
        return;
    query->len = 0;
    for (size_t i = 0; i < len; i++)
        VEC_PUSH(query,
                 i < run->before ? draft->steps.at[i].input : run->planned.at[i - run->before]);
}
