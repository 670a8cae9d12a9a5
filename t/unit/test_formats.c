#include <string.h>

#include "base/rng.h"
#include "format/dot_read.h"
#include "format/dot_write.h"
#include "format/json.h"
#include "format/trace_text.h"
#include "model/compare.h"
#include "model/minimise.h"
#include "unit.h"

/* Made of what means something to DOT, to our labels, or to a terminal. */
static Sym awkward_name(struct rng *rng)
{
    static const char *const pieces[] = {
        "a",  "b",     " ", "\"",   "\\", "\\n", "\n",  "\t",    "?",       "!",       "/",
        "%",  "%41",   "&", "&lt;", ";",  "<",   "|",   "\x1b",  "é",       "開",      "\xff",
        "ok", "quiet", "s", "7",    "->", "\\N", "err", "label", "outside", "\xc2\xa0"};
    struct strbuf name = {0};
    for (size_t count = 1 + rng_below(rng, 3); count; count--)
        strbuf_add(&name, pieces[rng_below(rng, COUNT_OF(pieces))]);
    Sym sym = sym_intern(name.at);
    strbuf_free(&name);
    return sym;
}

static void add_awkward_edges(struct typestate *typestate, uint32_t from, struct rng *rng)
{
    size_t states = typestate->states.len;
    struct state *state = &typestate->states.at[from];
    VEC_FOREACH (callin, &typestate->callins) {
        size_t kind = rng_below(rng, 6);
        if (kind < 2)
            VEC_PUSH(kind ? &state->outside : &state->crashes, *callin);
        else if (kind < 5)
            typestate_add_edge(typestate, from,
                               (struct edge){EDGE_CALLIN, *callin, kind > 2 ? awkward_name(rng) : 0,
                                             .to = (uint32_t)rng_below(rng, states)});
    }
    struct edge next = {EDGE_CALLBACK, awkward_name(rng), .to = (uint32_t)((from + 1) % states)};
    if (!rng_below(rng, 4))
        next = (struct edge){EDGE_WAIT, SYM_WAIT, .to = next.to};
    if (!typestate->synchronous)
        typestate_add_edge(typestate, from, next);
}

static struct typestate *awkward_typestate(struct rng *rng)
{
    struct typestate *draft = typestate_new(sym_name(awkward_name(rng)));
    draft->synchronous = !rng_below(rng, 4);
    draft->guarantee = (struct guarantee){xstrdup(sym_name(awkward_name(rng))), 2, 3, 250, {0}};
    for (int i = 0; i < 6; i++) {
        symvec_add(&draft->callins, awkward_name(rng));
        typestate_add_state(draft, i % 2 ? awkward_name(rng) : SYM_NONE);
        strvec_push(&draft->guarantee.lines, sym_name(awkward_name(rng)));
    }
    for (uint32_t from = 0; from < draft->states.len; from++)
        add_awkward_edges(draft, from, rng);
    struct typestate *minimal = minimise_typestate(draft);
    typestate_free(draft);
    return minimal;
}

static struct typestate *written_and_read(const struct typestate *typestate,
                                          void (*write)(struct strbuf *, const struct typestate *))
{
    struct strbuf text = {0};
    struct error error = {0};
    write(&text, typestate);
    ck_assert_ptr_null(strchr(text.at, '\x1b'));
    struct typestate *read = dot_read_bytes("test.dot", text.at, text.len, &error);
    ck_assert_msg(read, "%s", error.message);
    strbuf_free(&text);
    return read;
}

/* JSON holds all that a typestate has, and shares no code with the DOT writer. */
static void check_survives(const struct typestate *typestate)
{
    struct typestate *read = written_and_read(typestate, dot_write_typestate);
    struct strbuf before = {0}, after = {0};
    json_write_typestate(&before, typestate);
    struct typestate *minimal = minimise_typestate(read);
    json_write_typestate(&after, minimal);
    typestate_free(minimal);
    size_t same = 0;
    while (before.at[same] && before.at[same] == after.at[same])
        same++;
    ck_assert_msg(same == after.len && same == before.len, "%.80s\nbecame\n%.80s",
                  before.at + same - MIN(same, 30), after.at + same - MIN(same, 30));
    strbuf_free(&before);
    strbuf_free(&after);
    typestate_free(read);
}

START_TEST(any_name_survives_both_kinds_of_dot)
{
    struct rng rng = {1};
    for (int i = 0; i < 60; i++) {
        struct typestate *typestate = awkward_typestate(&rng);
        check_survives(typestate);
        struct typestate *mealy = written_and_read(typestate, dot_write_mealy);
        struct comparison comparison = {.side = {typestate, mealy}, .most = 1};
        compare_run(&comparison);
        ck_assert_msg(!comparison.differences.len && !comparison.restrictions_differ, "case %d", i);
        ck_assert(mealy->synchronous == typestate->synchronous);
        compare_free(&comparison);
        typestate_free(mealy);
        typestate_free(typestate);
    }
}
END_TEST

START_TEST(an_alphabet_longer_than_a_graphviz_string_survives_with_no_edge_at_all)
{
    struct typestate *typestate = typestate_new("Wide");
    typestate_add_state(typestate, SYM_NONE);
    for (int i = 0; i < 1000; i++)
        VEC_PUSH(&typestate->callins, sym_format("aCallinWithQuiteALongNameAndANumber%d", i));
    check_survives(typestate);
    typestate_free(typestate);
}
END_TEST

static void add_trace(struct advice *advice, uint32_t count, const char *variant,
                      const char *answer)
{
    struct trace trace = {.count = count};
    VEC_PUSH(&trace.steps, (struct trace_step){sym_intern("open"), sym_intern(variant), SYM_OK, 0});
    VEC_PUSH(&trace.steps, (struct trace_step){sym_intern("read"), SYM_NONE, SYM_OK, 0});
    VEC_PUSH(&trace.steps, (struct trace_step){SYM_WAIT, SYM_NONE, sym_intern(answer), 0});
    VEC_PUSH(&advice->traces, trace);
    advice->total += count;
}

START_TEST(a_conflict_is_shown_in_columns)
{
    struct advice *advice = xmalloc(sizeof *advice);
    *advice = (struct advice){.summary = xstrdup("two answers"), .differs_at = 2, .stored = 50};
    add_trace(advice, 10, "old", "onOpen");
    add_trace(advice, 2, "missing", "on\x1b[2J");
    struct suggestion split = {.why = xstrdup("the variant predicts it"), .keeps = 41};
    strvec_push(&split.lines, "split open");
    VEC_PUSH(&advice->suggestions, split);
    VEC_PUSH(&advice->suggestions, (struct suggestion){.why = xstrdup("or add a variant")});
    struct strbuf text = {0};
    trace_text_advice(&text, advice);
    ck_assert_str_eq(text.at, "Nondeterminism: two answers\n"
                              "\n"
                              "  10 of 12 runs   open (old)       read   wait->onOpen\n"
                              "   2 of 12 runs   open (missing)   read   wait->on\\x1b[2J\n"
                              "                  ^^^^^^^^^^^^^^          ^^^^^^^^^^^^^^^\n"
                              "  The answers first differ at step 3.\n"
                              "\n"
                              "Suggestions, best first:\n"
                              "  1. split open\n"
                              "       the variant predicts it (keeps 41 of 50 stored runs)\n"
                              "  2. or add a variant\n");
    strbuf_free(&text);
    advice_free(advice);
}
END_TEST

START_TEST(traces_side_by_side_go_on_below_where_the_width_ends)
{
    struct advice *advice = xcalloc(1, sizeof *advice);
    *advice = (struct advice){ADVICE_CONFLICT, .total = 2, .differs_at = 2, .cause_at = SIZE_MAX};
    for (int i = 0; i < 2; i++) {
        struct trace trace = {.count = 1};
        VEC_PUSH(&trace.steps, (struct trace_step){sym_intern("open"), .answer = SYM_OK});
        VEC_PUSH(&trace.steps, (struct trace_step){sym_intern("send"), .answer = SYM_OK});
        VEC_PUSH(&trace.steps, (struct trace_step){sym_format("stop%d", i), .answer = SYM_OK});
        VEC_PUSH(&advice->traces, trace);
    }
    CLEANUP(strbuf_free) struct strbuf text = {0};
    trace_text_side_by_side(&text, advice, 30);
    ck_assert_str_eq(text.at, "  1 of 2 runs   open   send\n"
                              "  1 of 2 runs   open   send\n"
                              "\n"
                              "                stop0\n"
                              "                stop1\n"
                              "                ^^^^^\n");
    advice_free(advice);
}
END_TEST

UNIT_MAIN("formats", traces_side_by_side_go_on_below_where_the_width_ends,
          any_name_survives_both_kinds_of_dot,
          an_alphabet_longer_than_a_graphviz_string_survives_with_no_edge_at_all,
          a_conflict_is_shown_in_columns)
