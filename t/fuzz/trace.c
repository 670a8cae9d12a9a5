/* Checks the input as a client's log. There is a verdict that is safe to print, or a refusal that
 * names the file. */
#include <string.h>

#include "base/text.h"
#include "format/verdict_text.h"
#include "t/fuzz/fuzz.h"

static struct typestate *make_typestate(void)
{
    Sym start = sym_intern("start"), busy = sym_intern("busy"), open = sym_intern("open/x");
    struct typestate *typestate = typestate_new("Timer");
    symvec_add(&typestate->callins, start);
    symvec_add(&typestate->callins, busy);
    symvec_add(&typestate->callins, open);
    for (int i = 0; i < 3; i++)
        typestate_add_state(typestate, SYM_NONE);
    typestate_add_edge(typestate, 0, (struct edge){EDGE_CALLIN, start, .to = 1});
    typestate_add_edge(typestate, 0, (struct edge){EDGE_CALLIN, open, .to = 0});
    typestate_add_edge(typestate, 1, (struct edge){EDGE_CALLIN, busy, sym_intern("true"), .to = 1});
    typestate_add_edge(typestate, 1, (struct edge){EDGE_CALLBACK, sym_intern("done/1"), .to = 2});
    typestate_add_edge(typestate, 2, (struct edge){EDGE_WAIT, SYM_WAIT, .to = 0});
    symvec_add(&typestate->states.at[1].crashes, start);
    symvec_add(&typestate->states.at[2].outside, busy);
    strvec_push(&typestate->guarantee.lines, "split done by code");
    strvec_push(&typestate->guarantee.lines, "ignore tick");
    strvec_push(&typestate->guarantee.lines, "error oops");
    return typestate;
}

static enum status check(const struct typestate *typestate, struct log_options options,
                         const uint8_t *data, size_t size)
{
    struct strbuf out = {0};
    struct error error = {0};
    enum status status = verdict_text_check(&out, typestate, options, "client.log",
                                            (const char *)data, size, &error);
    if (status == STATUS_OK || status == STATUS_DIFFERENT) {
        char *clean = text_clean_lines(strbuf_text(&out));
        REQUIRE(out.len && strcmp(clean, out.at) == 0);
        free(clean);
    } else {
        REQUIRE(error.message && strstr(error.message, "client.log"));
    }
    error_clear(&error);
    strbuf_free(&out);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const marks[] = {"id", ".", "@"};
    static struct typestate *typestate;
    if (!typestate)
        typestate = make_typestate();
    enum status strict = check(typestate, (struct log_options){0}, data, size);
    /* Skipping changes nothing about a log that has no line to skip. */
    if (size % 2)
        REQUIRE(check(typestate, (struct log_options){.skip_unknown = true}, data, size) ==
                    strict ||
                strict == STATUS_USAGE);
    else
        check(typestate, (struct log_options){marks[size % COUNT_OF(marks)], true, NULL}, data,
              size);
    return 0;
}
