#include "protocol/protocol_state.h"

#include <stdio.h>
#include <string.h>

#include "base/caps.h"
#include "base/percent.h"

void protocol_state_open(struct protocol_state *protocol)
{
    strbuf_add(&protocol->out, "hello " PROTOCOL_VERSION "\n");
}

void protocol_state_free(struct protocol_state *protocol)
{
    greeting_free(&protocol->greeting);
    strbuf_free(&protocol->out);
    run_draft_free(&protocol->draft);
    VEC_FREE(&protocol->steps);
    VEC_FREE(&protocol->ahead);
    *protocol = (struct protocol_state){0};
}

/* Writes a command with as many of the steps as fit into a line, and returns their number. */
static size_t write_command(struct protocol_state *protocol, const char *command,
                            uint32_t timeout_ms, const Sym *steps, size_t count)
{
    struct strbuf *out = &protocol->out;
    size_t start = out->len, written = 0;
    char head[32];
    snprintf(head, sizeof head, "%s %u", command, (unsigned)timeout_ms);
    strbuf_add(out, head);
    for (; written < count; written++) {
        const char *step = greeting_spell(&protocol->greeting, steps[written]);
        if (written && out->len - start + strlen(step) >= CAP_LINE_BYTES)
            break;
        strbuf_addc(out, ' ');
        strbuf_add(out, step);
    }
    strbuf_addc(out, '\n');
    return written;
}

/* Writes the `run` that begins the request, if it can have one, and keeps its steps in `ahead`. */
static bool write_run(struct protocol_state *protocol, const struct run_request *request)
{
    if (!request->may_batch || request->settle_ms || !protocol->greeting.signature.takes_run)
        return false;
    SymVec *steps = &protocol->ahead;
    request->script(request->data, &(struct run_draft){0}, steps);
    if (steps->len)
        protocol->ahead_sent =
            write_command(protocol, "run", request->timeout_ms, steps->at, steps->len);
    return steps->len > 0;
}

void protocol_state_begin(struct protocol_state *protocol, const struct run_request *request)
{
    protocol->request = *request;
    protocol->steps.len = protocol->answered = protocol->sent = protocol->commands = 0;
    protocol->skipped_steps = false;
    run_draft_clear(&protocol->draft);
    protocol->stage = STAGE_RESET;
    protocol->batched = protocol->ahead.len || write_run(protocol, request);
    if (!protocol->batched) {
        strbuf_add(&protocol->out, "reset\n");
        return;
    }
    SymVec empty = protocol->steps;
    protocol->steps = protocol->ahead;
    protocol->ahead = empty;
    protocol->sent = protocol->ahead_sent;
    protocol->commands = 1;
}

bool protocol_state_can_send_ahead(const struct protocol_state *protocol)
{
    return protocol->batched && protocol->sent == protocol->request.fixed_len &&
           !protocol->ahead.len;
}

void protocol_state_send_ahead(struct protocol_state *protocol, const struct run_request *request)
{
    if (write_run(protocol, request))
        protocol_state_cancel(protocol); /* A further `do` would reach the next run's object. */
}

void protocol_state_cancel(struct protocol_state *protocol)
{
    protocol->request.script = NULL;
}

void protocol_state_go_on(struct protocol_state *protocol)
{
    const struct run_request *request = &protocol->request;
    if (request->script && protocol->sent == protocol->steps.len) {
        protocol->steps.len = protocol->answered = protocol->sent = 0;
        request->script(request->data, &protocol->draft, &protocol->steps);
    }
    size_t count = request->script ? protocol->steps.len - protocol->sent : 0;
    protocol->stage = count ? STAGE_STEPS : STAGE_DONE;
    if (!count) {
        protocol->batched = false;
        return;
    }
    protocol->sent += write_command(protocol, "do", request->timeout_ms,
                                    protocol->steps.at + protocol->sent, count);
    protocol->commands++;
}

Sym protocol_state_due(const struct protocol_state *protocol)
{
    return protocol->stage == STAGE_STEPS ? protocol->steps.at[protocol->answered] : SYM_NONE;
}

static bool refuse(const struct message *message, const char *why, struct error *error)
{
    return error_set(error, STATUS_LINK, "sent `%s%s%.80s` %s", protocol_keyword(message->kind),
                     *message->name ? " " : "", message->name, why);
}

static bool read_answer(struct protocol_state *protocol, const struct message *message, Sym *answer,
                        struct error *error)
{
    enum message_kind kind = message->kind;
    if (protocol_state_due(protocol) != SYM_WAIT) {
        *answer = kind == MESSAGE_OK ? SYM_OK : SYM_ERR;
        if (kind == MESSAGE_CALLBACK)
            return refuse(message, "in reply to a callin (keep a callback until a `wait`)", error);
        return kind == MESSAGE_OK || kind == MESSAGE_ERR ||
               refuse(message, "where `ok` or `err` was due", error);
    }
    *answer = SYM_QUIET;
    if (kind == MESSAGE_CALLBACK)
        return greeting_callback(&protocol->greeting, message->name, answer, error);
    return kind == MESSAGE_QUIET ||
           refuse(message, "where `callback NAME` or `quiet` was due", error);
}

static bool take_reply(struct protocol_state *protocol, const struct message *message,
                       uint32_t elapsed_ms, struct error *error)
{
    Sym input = protocol_state_due(protocol), answer;
    if (!read_answer(protocol, message, &answer, error))
        return false;
    uint32_t ms = message->has_ms ? message->ms : MIN(elapsed_ms, protocol->request.timeout_ms);
    run_draft_add(&protocol->draft, input, answer, input == SYM_WAIT ? ms : 0, message->rest);
    protocol->work_done.steps++;
    if (++protocol->answered < protocol->sent && answer != SYM_ERR)
        return true;
    protocol->work_done.commands++;
    if (answer == SYM_ERR) {
        protocol->skipped_steps |= protocol->answered < protocol->sent;
        protocol->steps.len = protocol->sent = protocol->answered;
        if (!protocol->request.continues_after_err)
            protocol_state_cancel(protocol);
    }
    protocol_state_go_on(protocol);
    return true;
}

bool protocol_state_take(struct protocol_state *protocol, const struct message *message,
                         uint32_t elapsed_ms, struct error *error)
{
    if (message->kind == MESSAGE_FAIL) {
        AUTO_FREE char *text = percent_decode(message->rest, strlen(message->rest));
        return error_set(error, STATUS_LINK, "said `fail%s%.2000s`", *text ? " " : "", text);
    }
    switch (protocol->stage) {
    case STAGE_GREETING:
        if (!greeting_take(&protocol->greeting, message, error))
            return false;
        if (protocol->greeting.complete)
            protocol->stage = STAGE_IDLE;
        return true;
    case STAGE_RESET:
        if (message->kind != MESSAGE_OK)
            return refuse(message, "where `ok` was due", error);
        protocol->stage = protocol->batched ? STAGE_STEPS : STAGE_SETTLE;
        return true;
    case STAGE_STEPS:
        return take_reply(protocol, message, elapsed_ms, error);
    default:
        return refuse(message,
                      "when no reply was due (each step has one, and a `do` ends at its first "
                      "`err`)",
                      error);
    }
}

size_t protocol_state_waits(const struct protocol_state *protocol)
{
    size_t waits = 0;
    VEC_FOREACH (step, &protocol->draft.steps)
        waits += step->input == SYM_WAIT;
    for (size_t i = protocol->answered; i < protocol->sent; i++)
        waits += protocol->steps.at[i] == SYM_WAIT;
    return waits;
}
