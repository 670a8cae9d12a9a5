#include <string.h>
#include <unistd.h>

#include "base/caps.h"
#include "protocol/lines.h"
#include "protocol/message.h"
#include "protocol/protocol_state.h"
#include "t/unit/unit.h"

static struct protocol_state protocol;
static struct error error;

/* Gives the protocol state each line of `text`, and says whether it took them all. */
static bool hear(const char *text)
{
    char *copy = xstrdup(text), *rest;
    bool ok = true;
    for (char *line = strtok_r(copy, "\n", &rest); ok && line; line = strtok_r(NULL, "\n", &rest)) {
        struct message message;
        ok = protocol_parse(line, strlen(line), &message, &error) &&
             protocol_state_take(&protocol, &message, 40, &error);
        if (ok && protocol.stage == STAGE_SETTLE)
            protocol_state_go_on(&protocol);
    }
    free(copy);
    return ok;
}

static void end(void)
{
    protocol_state_free(&protocol);
    error_clear(&error);
}

static void assert_said(const char *expected)
{
    ck_assert_str_eq(strbuf_text(&protocol.out), expected);
    strbuf_truncate(&protocol.out, 0);
}

static void assert_refused(const char *text, enum status status, const char *part)
{
    ck_assert_msg(!hear(text), "took %.200s", text);
    ck_assert_msg(strstr(error.message, part), "%s", error.message);
    ck_assert_int_eq(error.status, status);
    end();
}

static void script(void *data, const struct run_draft *so_far, SymVec *steps)
{
    const SymVec *query = data;
    for (size_t i = so_far->steps.len; i < query->len; i++)
        VEC_PUSH(steps, query->at[i]);
}

static void begin(SymVec *query)
{
    protocol_state_begin(&protocol,
                         &(struct run_request){.script = script, .data = query, .timeout_ms = 500});
}

START_TEST(a_line_is_taken_apart)
{
    static const struct {
        const char *line;
        enum message_kind kind;
        const char *name, *rest;
        int64_t ms;
    } cases[] = {
        {"  ", MESSAGE_BLANK, "", "", -1},
        {"\xef\xbb\xbfhello 1", MESSAGE_HELLO, "1", "", -1},
        {" callin  open  a   b ", MESSAGE_CALLIN, "open", "a b", -1},
        {"callback done a=1 @ms=12.7 b=%20", MESSAGE_CALLBACK, "done", "a=1 b=%20", 12},
        {"quiet @ms=99999999999999999999999", MESSAGE_QUIET, "", "", UINT32_MAX},
        {"quiet @ms=soon @later=1", MESSAGE_QUIET, "", "@later=1", -1},
        {"err too late @ms=3", MESSAGE_ERR, "", "too late @ms=3", -1},
        {"log two  spaces", MESSAGE_LOG, "", "two  spaces", -1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *line = xstrdup(cases[i].line);
        struct message message;
        ck_assert(protocol_parse(line, strlen(line), &message, &error));
        ck_assert_int_eq(message.kind, cases[i].kind);
        ck_assert_str_eq(message.name, cases[i].name);
        ck_assert_str_eq(message.rest, cases[i].rest);
        ck_assert_int_eq(message.has_ms ? (int64_t)message.ms : -1, cases[i].ms);
        free(line);
    }
    char binary[] = "ok\0ok";
    ck_assert(!protocol_parse(binary, sizeof binary - 1, &(struct message){0}, &error));
    end();
}
END_TEST

START_TEST(a_run_goes_as_the_manual_says)
{
    protocol_state_open(&protocol);
    assert_said("hello 1\n");
    ck_assert(hear("hello 1\nsystem Android%206\ncallin caf%C3%A9\ncallin open a%2Fb c\n"
                   "callback on%20done\ncallback on%20done\nready"));
    const struct signature *signature = &protocol.greeting.signature;
    ck_assert_str_eq(signature->system, "Android 6");
    ck_assert_str_eq(sym_name(signature->callins.at[1].variants.at[0]), "a/b");
    ck_assert_uint_eq(signature->callbacks.len, 1);
    ck_assert(!signature->synchronous);

    Sym steps[] = {sym_intern("open/a%2Fb"), SYM_WAIT, SYM_WAIT, sym_intern("café"), SYM_WAIT};
    begin(&(SymVec){steps, COUNT_OF(steps), 0});
    ck_assert(hear("ok"));
    assert_said("reset\ndo 500 open/a%2Fb wait wait caf%C3%A9 wait\n");
    ck_assert(hear("ok fd=3\ncallback on%20done @ms=12 n=1\ncallback undeclared\nerr no way"));
    ck_assert_int_eq(protocol.stage, STAGE_DONE);
    const struct run_draft *draft = &protocol.draft;
    ck_assert_uint_eq(draft->steps.len, 4);
    ck_assert_str_eq(sym_name(draft->steps.at[1].answer), "on done");
    ck_assert_str_eq(run_draft_detail(draft, 1), "n=1");
    ck_assert_uint_eq(draft->steps.at[1].ms, 12);
    ck_assert_uint_eq(draft->steps.at[2].ms, 40);
    ck_assert_str_eq(run_draft_detail(draft, 3), "no way");
    assert_refused("quiet", STATUS_LINK, "no reply was due");
}
END_TEST

START_TEST(a_written_greeting_reads_back)
{
    struct signature signature = {.system = xstrdup("50% = half\n"), .synchronous = true};
    Sym variants[] = {sym_intern("x y"), sym_intern("\x1b[2J")};
    signature_add_callin(&signature, sym_intern("a/b"), &(SymVec){variants, 2, 0});
    VEC_PUSH(&signature.callbacks, sym_intern("k=v"));
    struct strbuf text = {0};
    greeting_write(&signature, &text);
    ck_assert(hear(text.at));
    ck_assert_uint_eq(signature_hash(&protocol.greeting.signature), signature_hash(&signature));
    ck_assert(protocol.greeting.signature.synchronous);
    strbuf_free(&text);
    signature_free(&signature);
    end();
}
END_TEST

START_TEST(a_bad_greeting_is_refused)
{
    static const char *const cases[][2] = {
        {"callin a", "`hello 1` was due"},
        {"hello", "no version"},
        {"hello 1\nready", "no `callin NAME`"},
        {"hello 1\ncallin", "no name"},
        {"hello 1\nok", "`ready` was due"},
        {"hello 1\nokay", "no line of the protocol"},
        {"hello 1\ncallin w%61it", "callin `wait`"},
        {"hello 1\ncallback err", "callback `err`"},
        {"hello 1\ncallin a\ncallin %61", "callin a twice"},
        {"hello 1\ncallin a x x", "variant x of a twice"},
        {"hello 1\ncallin %FF", "not UTF-8"},
        {"hello 1\nfail no%20device", "`fail no device`"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], STATUS_LINK, cases[i][1]);
}
END_TEST

static void fill_to_the_limit(const char *head, const char *before_each, int limit)
{
    struct strbuf text = {0};
    strbuf_add(&text, head);
    for (int i = 0; i < limit; i++)
        strbuf_addf(&text, "%s%d", before_each, i);
    ck_assert(hear(text.at));
    strbuf_free(&text);
}

START_TEST(names_are_limited)
{
    fill_to_the_limit("hello 1", "\ncallin c", CAP_INPUTS);
    assert_refused("callin more", STATUS_LIMIT, "1000 callins");
    fill_to_the_limit("hello 1\ncallin one", " v", CAP_INPUTS);
    assert_refused("callin more", STATUS_LIMIT, "1000 callins");
    fill_to_the_limit("hello 1", "\ncallback c", CAP_OUTPUTS);
    ck_assert(hear("ready"));
    begin(&(SymVec){(Sym[]){SYM_WAIT, SYM_WAIT}, 2, 0});
    ck_assert(hear("ok\ncallback c7"));
    assert_refused("callback more", STATUS_LIMIT, "10000 different callbacks");

    char *line = xasprintf("hello 1\ncallin %0*d", CAP_NAME_BYTES + 1, 0);
    assert_refused(line, STATUS_LINK, "1024 bytes");
    free(line);
}
END_TEST

START_TEST(a_long_run_takes_several_commands)
{
    ck_assert(hear("hello 1\ncallin a\nready"));
    SymVec query = {0};
    while (query.len < CAP_LINE_BYTES / 2)
        VEC_PUSH(&query, SYM_WAIT);
    begin(&query);
    for (const char *reply = "ok"; protocol.stage != STAGE_DONE; reply = "quiet") {
        strbuf_truncate(&protocol.out, 0);
        if (!hear(reply) || protocol.out.len > CAP_LINE_BYTES + 1)
            ck_abort_msg("at step %zu", protocol.draft.steps.len);
    }
    ck_assert_uint_eq(protocol.draft.steps.len, query.len);
    ck_assert_uint_eq(protocol.commands, 3);
    VEC_FREE(&query);
    end();
}
END_TEST

START_TEST(lines_survive_any_cutting)
{
    static const char text[] = "one\r\n\ntwo\rtwo\nlast";
    for (size_t piece = 1; piece < sizeof text; piece++) {
        int ends[2];
        ck_assert_int_eq(pipe(ends), 0);
        struct lines lines = {0};
        struct strbuf seen = {0};
        for (size_t at = 0, len; !lines.ended; at += piece) {
            if (at < strlen(text))
                ck_assert_int_gt(write(ends[1], text + at, MIN(piece, strlen(text) - at)), 0);
            else
                close(ends[1]);
            lines_fill(&lines, ends[0]);
            for (char *line; (line = lines_next(&lines, 7, &len));)
                strbuf_addf(&seen, "[%s]", line);
        }
        ck_assert_str_eq(seen.at, "[one][][two\rtwo][last]");
        close(ends[0]);
        strbuf_free(&seen);
        lines_free(&lines);
    }
}
END_TEST

UNIT_MAIN("protocol", a_line_is_taken_apart, a_run_goes_as_the_manual_says,
          a_written_greeting_reads_back, a_bad_greeting_is_refused, names_are_limited,
          a_long_run_takes_several_commands, lines_survive_any_cutting)
