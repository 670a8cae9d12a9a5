/* Purpose lines: how they are parsed and refused, and what they make of a run. */
#include <ctype.h>
#include <string.h>

#include "base/words.h"
#include "purpose/reading.h"
#include "purpose/source.h"
#include "t/unit/unit.h"

/* A run from text such as "open/a>ok wait>onDone,status=ok,@7": input>answer, keys, @ms. */
static struct run *run_of(const char *text, uint32_t timeout_ms)
{
    StrVec words = {0};
    struct run_draft draft = {0};
    ck_assert(words_split(text, &words, &(struct error){0}));
    VEC_FOREACH (word, &words) {
        char *rest = *word, *input = strsep(&rest, ">"), *answer = strsep(&rest, ",");
        bool timed = rest && *rest == '@' && isdigit((unsigned char)rest[1]);
        run_draft_add(&draft, sym_intern(input), sym_intern(answer),
                      timed ? (uint32_t)strtoul(rest + 1, NULL, 10) : 1, timed ? NULL : rest);
    }
    struct run *run = run_from_draft(&draft);
    run->timeout_ms = timeout_ms;
    run_draft_free(&draft);
    strvec_free(&words);
    return run;
}

/* The run as the lines read it, with `?` after an unsure answer and `...` where it is cut; or else
 * the message that refuses the lines. */
static char *read_under(const char *lines, const char *text, uint32_t timeout_ms)
{
    struct signature signature = {.tells_inline = true};
    signature_add_callin(&signature, sym_intern("open"),
                         &(SymVec){(Sym[]){sym_intern("a"), sym_intern("b")}, 2, 2});
    signature_add_callin(&signature, sym_intern("get"), NULL);
    signature_add_callin(&signature, sym_intern("close"), NULL);
    static const char *const callbacks[] = {"onDone", "onFail", "onTick"};
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        VEC_PUSH(&signature.callbacks, sym_intern(callbacks[i]));

    struct run *run = run_of(text, timeout_ms);
    struct seen seen = {0};
    seen_add(&seen, run);
    struct error error = {0};
    struct purpose *purpose = purpose_parse("p", lines, &error);
    struct alphabet *alphabet =
        purpose ? alphabet_new(purpose, &signature, &seen, STRICTNESS_LATE, &error) : NULL;
    struct strbuf out = {0};
    struct reading reading = {0};
    if (alphabet)
        reading_of(&reading, alphabet, run, purpose->timeout_ms);
    else
        strbuf_add(&out, error.message);
    for (size_t i = 0; alphabet && i < reading.moves.len; i++) {
        const struct move *move = &reading.moves.at[i];
        strbuf_join(&out, " ", sym_name(letters_label(&alphabet->letters, move->letter)));
        strbuf_addf(&out, ">%s%s", sym_name(move->answer), move->unsure ? "?" : "");
    }
    if (reading.end != READING_WHOLE)
        strbuf_join(&out, " ", "...");
    reading_free(&reading);
    alphabet_free(alphabet);
    purpose_free(purpose);
    error_clear(&error);
    seen_free(&seen);
    free(run);
    signature_free(&signature);
    return strbuf_take(&out);
}

START_TEST(lines_change_how_a_run_is_read)
{
    static const char *const cases[][3] = {
        {"", "open/b>ok wait>onDone,status=ok", "open>ok wait>onDone"},
        {"split open", "open/b>ok", "open/b>ok"},
        {"SPLIT onDone BY status", "wait>onDone,status=a%20b wait>onDone",
         "wait>onDone/a b wait>onDone"},
        {"split get by value", "get>ok,value=7 get>ok,value=err", "get>7 get>'err'"},
        {"split get by v\nmerge get/1 get/2 as some", "get>ok,v=2 get>ok,v=0", "get>some get>0"},
        {"merge onDone onFail as end", "wait>onFail", "wait>end"},
        {"split onDone by s\nmerge onDone/no onFail as bad", "wait>onDone,s=no wait>onDone,s=yes",
         "wait>bad wait>onDone/yes"},
        {"merge onDone onFail as end\nsplit end by s", "wait>onFail,s=1", "wait>end/1"},
        {"split open\nmerge open/b get as use", "open/a>ok open/b>ok get>ok",
         "open/a>ok use>ok use>ok"},
        {"merge get close as use\nsplit use", "close>ok", "use/close>ok"},
        {"choice onDone onFail", "wait>onFail wait>onTick", "wait=onFail>onFail wait>onTick"},
        {"ignore get", "close>ok get>ok close>ok", "close>ok ..."},
        {"ignore open/a", "open/b>ok open/a>ok", "open>ok ..."},
        {"ignore onTick", "wait>onTick wait>onTick wait>onDone", "wait>onDone"},
        {"ignore onTick", "get>ok wait>onTick close>ok", "get>ok ..."},
        {"ignore onTick", "wait>onTick,@300 wait>onTick,@300 get>ok", "wait>quiet get>ok"},
        {"error onFail", "get>ok close>ok wait>onDone wait>onFail get>ok", "get>ok? close>err"},
        {"error onFail", "get>ok wait>onDone wait>quiet", "get>ok wait>onDone wait>quiet"},
        {"limit 2 get close", "get>ok open/a>ok close>ok get>ok", "get>ok open>ok close>ok ..."},
        {"limit 1 open/a", "open/b>ok open/a>ok open/a>ok", "open/b>ok open/a>ok ..."},
        {"pending 1 get until onDone\nmerge onDone onFail as end",
         "get>ok wait>onFail get>ok get>ok", "get>ok wait>end get>ok ..."},
        {"follow get with wait", "get>ok wait>quiet get>ok close>ok",
         "get>ok wait>quiet get>ok ..."},
        {"first open", "wait>quiet", "..."},
        {"inline", "get>ok close>ok,@before=onDone wait>onDone,@before=1 wait>quiet",
         "get>ok wait>onDone close>ok wait>quiet"},
        {"", "get>ok close>ok,@before=onDone wait>onDone,@before=1", "get>ok close>ok wait>onDone"},
        {"inline\nsplit onDone by s", "close>err,@before=onDone%20s%3D1",
         "wait>onDone/1 close>err"},
        {"inline\nerror onFail", "get>ok close>ok,@before=onFail", "get>err"},
        {"inline\nfirst get", "get>ok,@before=onTick wait>onTick,@before=1", "get>ok"},
        {"catch get", "get>err,@exception=Busy get>err close>err get>ok",
         "get>throws/Busy get>throws close>err"},
        {"catch get", "get>err,@crash", "get>err"},
        {"", "get>ok wait>quiet,@clock=next", "get>ok ..."},
        {"timeout 1 s", "wait>onDone wait>quiet get>ok", "wait>onDone ..."},
        {"timeout 0.1s", "wait>quiet wait>onDone,@200", "wait>quiet ..."},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *read = read_under(cases[i][0], cases[i][1], 500);
        ck_assert_msg(strcmp(read, cases[i][2]) == 0, "`%s` gave: %s", cases[i][0], read);
        free(read);
    }
}
END_TEST

START_TEST(a_bad_line_is_refused_with_its_place_and_cure)
{
    static const char *const cases[][2] = {
        {"\n# note\ntimeuot 1s", "p:3: unknown command `timeuot`; did you mean `timeout`?"},
        {"resume", "p:1: `resume` works only at the prompt"},
        {"timeout 20", "p:1: `20` is not a time"},
        {"clock real", "p:1: write this as `clock virtual [TIME]`"},
        {"expect once onDon", "p:1: there is no symbol `onDon`; did you mean `onDone`?"},
        {"expect allowed onDone after get", "p:1: `onDone` is a callback"},
        {"bound many", "p:1: `many` is not a number"},
        {"tolerate 60%", "p:1: `60%` is not a percentage"},
        {"merge onDone onFail", "p:1: write this as `merge A B... as NAME`"},
        {"link exec 'a b", "p:1: a quote is not closed"},
        {"split opne", "p:1: there is no callin `opne`; did you mean `open`?"},
        {"split get", "p:1: `get` has no variants"},
        {"split onDone by stauts", "p:1: there is no key `stauts`; did you mean `status`?"},
        {"ignore onTik", "p:1: there is no symbol `onTik`; did you mean `onTick`?"},
        {"limit 1 onDone", "p:1: `onDone` is a callback"},
        {"merge get onDone as x", "p:1: `onDone` is a callback"},
        {"merge onDone onFail as onTick", "p:1: there is an output `onTick` already"},
        {"merge onDone onFail as quiet", "p:1: `quiet` is reserved"},
        {"choice onDone/ok onFail", "p:1: `onDone` has no values yet"},
        {"ignore get\nlimit 1 get", "p:2: an earlier line ignores `get`"},
        {"merge get close as use\nfirst get", "p:2: an earlier line merged `get`; it is `use` now"},
        {"limit 1 get\nmerge get close as use", "p:2: earlier lines restrict `get` and `close`"},
        {"merge onDone onFail as end\nchoice onDone onTick", "p:2: this contradicts what `merge"},
        {"choice onDone onFail\nignore onFail", "p:2: this contradicts what `choice"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *message = read_under(cases[i][0], "wait>onDone,status=ok", 500);
        ck_assert_msg(strstr(message, cases[i][1]) == message, "`%s` gave: %s", cases[i][0],
                      message);
        free(message);
    }
}
END_TEST

#define BYTES(text) ((struct strbuf){(text), sizeof(text) - 1, 0})

START_TEST(editing_a_purpose_leaves_its_other_bytes_alone)
{
    /* Before; with `jobs 2` added; and with the first line removed as well. */
    const struct strbuf cases[][3] = {
        {BYTES("#\n\x1a"), BYTES("#\njobs 2\n"), BYTES("jobs 2\n")},
        {BYTES("\xff\xfe"), BYTES("\xff\xfej\0o\0b\0s\0 \0\x32\0\n\0"), BYTES("\xff\xfe")},
        {BYTES("sdk 1\n# caf\xe9"), BYTES("sdk 1\n# caf\xe9\njobs 2\n"),
         BYTES("# caf\xe9\njobs 2\n")},
        {BYTES("\xef\xbb\xbfsdk 1\r\n"), BYTES("\xef\xbb\xbfsdk 1\r\njobs 2\r\n"),
         BYTES("\xef\xbb\xbfjobs 2\r\n")},
        {BYTES("\xff\xfe#\0\n\0"), BYTES("\xff\xfe#\0\n\0j\0o\0b\0s\0 \0\x32\0\n\0"),
         BYTES("\xff\xfej\0o\0b\0s\0 \0\x32\0\n\0")},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct strbuf source = {0};
        strbuf_addn(&source, cases[i][0].at, cases[i][0].len);
        source_append(&source, "jobs 2");
        ck_assert_uint_eq(source.len, cases[i][1].len);
        ck_assert_mem_eq(source.at, cases[i][1].at, source.len);
        source_remove(&source, 1);
        ck_assert_uint_eq(source.len, cases[i][2].len);
        ck_assert_mem_eq(source.at, cases[i][2].at, source.len);
        strbuf_free(&source);
    }
}
END_TEST

UNIT_MAIN("purpose", lines_change_how_a_run_is_read, a_bad_line_is_refused_with_its_place_and_cure,
          editing_a_purpose_leaves_its_other_bytes_alone)
