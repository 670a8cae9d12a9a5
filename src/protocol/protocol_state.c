#include "protocol/protocol_state.h"

#include <stdio.h>
#include <string.h>

#include "base/caps.h"
#include "base/percent.h"

void protocol_state_open(struct protocol_state *dialogue)
{
    strbuf_add(&dialogue->out, "hello " PROTOCOL_VERSION "\n");
}

void protocol_state_free(struct protocol_state *dialogue)
{
    greeting_free(&dialogue->greeting);
    strbuf_free(&dialogue->out);
    run_draft_free(&dialogue->draft);
    VEC_FREE(&dialogue->steps);
    *dialogue = (struct protocol_state){0};
}

void protocol_state_begin(struct protocol_state *dialogue, const struct run_request *request,
                          struct attempt attempt)
{
    dialogue->request = *request;
    dialogue->attempt = attempt;
    dialogue->whole = attempt.kind != ATTEMPT_CONTROL;
    dialogue->steps.len = dialogue->answered = dialogue->sent = dialogue->commands = 0;
    run_draft_clear(&dialogue->draft);
    dialogue->stage = STAGE_RESET;
    strbuf_add(&dialogue->out, "reset\n");
}

static void ask_script(struct protocol_state *dialogue)
{
    dialogue->steps.len = dialogue->answered = dialogue->sent = 0;
    if (dialogue->attempt.kind != ATTEMPT_CONTROL)
        dialogue->request.script(dialogue->request.data, &dialogue->draft, &dialogue->steps);
    else if (!dialogue->draft.steps.len)
        VEC_PUSH(&dialogue->steps, dialogue->attempt.step);
}

/* How many of the script's steps the attempt lets the next `do` have. */
static size_t allowance(struct protocol_state *dialogue)
{
    const struct attempt *attempt = &dialogue->attempt;
    size_t left = dialogue->steps.len - dialogue->sent, done = dialogue->draft.steps.len;
    if (!left || attempt->kind == ATTEMPT_WHOLE || attempt->kind == ATTEMPT_CONTROL)
        return left;
    if (done < attempt->at)
        return MIN(left, attempt->at - done);
    dialogue->whole = false;
    return attempt->kind == ATTEMPT_CUT && done == attempt->at;
}

void protocol_state_go_on(struct protocol_state *dialogue)
{
    size_t count = 0;
    if (dialogue->request.script) {
        if (dialogue->sent == dialogue->steps.len)
            ask_script(dialogue);
        count = allowance(dialogue);
    }
    dialogue->stage = count ? STAGE_STEPS : STAGE_DONE;
    if (!count)
        return;

    struct strbuf *out = &dialogue->out;
    size_t start = out->len;
    char head[32];
    snprintf(head, sizeof head, "do %u", (unsigned)dialogue->request.timeout_ms);
    strbuf_add(out, head);
    for (size_t i = 0; i < count; i++, dialogue->sent++) {
        const char *step = greeting_spell(&dialogue->greeting, dialogue->steps.at[dialogue->sent]);
        if (i && out->len - start + strlen(step) >= CAP_LINE_BYTES)
            break;
        strbuf_addc(out, ' ');
        strbuf_add(out, step);
    }
    strbuf_addc(out, '\n');
    dialogue->commands++;
}

Sym protocol_state_due(const struct protocol_state *dialogue)
{
    return dialogue->stage == STAGE_STEPS ? dialogue->steps.at[dialogue->answered] : SYM_NONE;
}

static bool refuse(const struct message *message, const char *why, struct error *error)
{
    return error_set(error, STATUS_LINK, "sent `%s%s%.80s` %s", protocol_keyword(message->kind),
                     *message->name ? " " : "", message->name, why);
}

static bool read_answer(struct protocol_state *dialogue, const struct message *message, Sym *answer,
                        struct error *error)
{
    enum message_kind kind = message->kind;
    if (protocol_state_due(dialogue) != SYM_WAIT) {
        *answer = kind == MESSAGE_OK ? SYM_OK : SYM_ERR;
        if (kind == MESSAGE_CALLBACK)
            return refuse(message, "in reply to a callin (keep a callback until a `wait`)", error);
        return kind == MESSAGE_OK || kind == MESSAGE_ERR ||
               refuse(message, "where `ok` or `err` was due", error);
    }
    *answer = SYM_QUIET;
    if (kind == MESSAGE_CALLBACK)
        return greeting_callback(&dialogue->greeting, message->name, answer, error);
    return kind == MESSAGE_QUIET ||
           refuse(message, "where `callback NAME` or `quiet` was due", error);
}

static bool take_reply(struct protocol_state *dialogue, const struct message *message,
                       uint32_t elapsed_ms, struct error *error)
{
    Sym input = protocol_state_due(dialogue), answer;
    if (!read_answer(dialogue, message, &answer, error))
        return false;
    uint32_t ms = message->has_ms ? message->ms : MIN(elapsed_ms, dialogue->request.timeout_ms);
    run_draft_add(&dialogue->draft, input, answer, input == SYM_WAIT ? ms : 0, message->rest);
    dialogue->mileage.steps++;
    if (++dialogue->answered < dialogue->sent && answer != SYM_ERR)
        return true;
    dialogue->mileage.commands++;
    if (answer == SYM_ERR)
        dialogue->stage = STAGE_DONE;
    else
        protocol_state_go_on(dialogue);
    return true;
}

static bool take_failure(const struct message *message, struct error *error)
{
    char *text = percent_decode(message->rest, strlen(message->rest));
    error_put(error, STATUS_LINK, "said `fail%s%.2000s`", *text ? " " : "", text);
    free(text);
    return false;
}

bool protocol_state_take(struct protocol_state *dialogue, const struct message *message,
                         uint32_t elapsed_ms, struct error *error)
{
    if (message->kind == MESSAGE_FAIL)
        return take_failure(message, error);
    switch (dialogue->stage) {
    case STAGE_GREETING:
        if (!greeting_take(&dialogue->greeting, message, error))
            return false;
        if (dialogue->greeting.complete)
            dialogue->stage = STAGE_IDLE;
        return true;
    case STAGE_RESET:
        if (message->kind != MESSAGE_OK)
            return refuse(message, "where `ok` was due", error);
        dialogue->stage = STAGE_SETTLE;
        return true;
    case STAGE_STEPS:
        return take_reply(dialogue, message, elapsed_ms, error);
    default:
        return refuse(message,
                      "when no reply was due (each step has one, and a `do` ends at its first "
                      "`err`)",
                      error);
    }
}

void protocol_state_locate(const struct protocol_state *dialogue, struct fault *fault)
{
    size_t done = dialogue->draft.steps.len;
    fault->attempt = dialogue->attempt;
    fault->input = protocol_state_due(dialogue);
    fault->commands = dialogue->commands;
    fault->place = fault->sent = 0;
    if (dialogue->stage == STAGE_STEPS) {
        fault->place = done + 1;
        fault->sent = done + dialogue->sent - dialogue->answered;
    } else if (dialogue->stage == STAGE_DONE) {
        fault->place = fault->sent = done;
    }
}
