/* Plays the input as a harness's output. Whatever it says, the host refuses it with a message or
 * gets a sound greeting and sound runs. */
#include <string.h>

#include "protocol/lines.h"
#include "protocol/protocol_state.h"
#include "t/fuzz/fuzz.h"

enum {
    MOST_LINE_BYTES = 2000,
    RUN_STEPS = 6,
};

static void script(void *data, const struct run_draft *so_far, SymVec *steps)
{
    const struct signature *signature = data;
    if (so_far->steps.len >= RUN_STEPS)
        return;
    if (signature->callins.len)
        VEC_PUSH(steps, VEC_LAST(&signature->callins).steps.at[0]);
    VEC_PUSH(steps, SYM_WAIT);
}

static void check_greeting(const struct signature *signature)
{
    struct strbuf text = {0};
    struct greeting again = {0};
    struct error error = {0};
    greeting_write(signature, &text);
    char *rest;
    for (char *line = strtok_r(text.at, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        struct message message;
        REQUIRE(protocol_parse(line, strlen(line), &message, &error));
        REQUIRE(greeting_take(&again, &message, &error));
    }
    REQUIRE(again.complete && signature_hash(&again.signature) == signature_hash(signature));
    greeting_free(&again);
    strbuf_free(&text);
}

static void check_run(const struct run_draft *draft)
{
    struct run *run = run_from_draft(draft);
    for (size_t i = 0; i < run->len; i++) {
        Sym answer = run->steps[i].answer;
        if (run->steps[i].input == SYM_WAIT)
            REQUIRE(answer && !sym_ends_run(answer));
        else
            REQUIRE(answer == SYM_OK || (answer == SYM_ERR && i + 1 == run->len));
        StrVec keys = {0}, values = {0};
        run_pairs(run_detail(run, i), &keys, &values);
        REQUIRE(keys.len == values.len);
        strvec_free(&keys);
        strvec_free(&values);
    }
    free(run);
}

static void go_on(struct protocol_state *protocol)
{
    struct signature *signature = &protocol->greeting.signature;
    if (protocol->stage == STAGE_SETTLE)
        protocol_state_go_on(protocol);
    if (protocol->stage == STAGE_IDLE)
        check_greeting(signature);
    else if (protocol->stage == STAGE_DONE)
        check_run(&protocol->draft);
    else
        return;
    protocol_state_begin(protocol, &(struct run_request){.script = script, .data = signature});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct lines lines = {.ended = true};
    struct protocol_state protocol = {0};
    struct error error = {0};
    strbuf_addn(&lines.bytes, (const char *)data, size);
    size_t len;
    bool ok = true;
    for (char *line; ok && (line = lines_next(&lines, MOST_LINE_BYTES, &len));) {
        struct message message;
        ok = protocol_parse(line, len, &message, &error);
        if (!ok || message.kind == MESSAGE_BLANK || message.kind == MESSAGE_LOG)
            continue;
        ok = protocol_state_take(&protocol, &message, 0, &error);
        if (ok)
            go_on(&protocol);
    }
    REQUIRE(ok || (error.message && error.status >= STATUS_LIMIT));
    error_clear(&error);
    protocol_state_free(&protocol);
    lines_free(&lines);
    return 0;
}
