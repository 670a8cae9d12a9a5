#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "format/prose.h"
#include "purpose/location.h"

static const char *describe_answer(Sym answer)
{
    if (answer == SYM_OUTSIDE)
        return "outside the purpose";
    return answer ? sym_name(answer) : "not run";
}

static void print_answers(const struct trace *trace)
{
    AUTO_VEC SymVec inputs = {0};
    size_t width = 0;
    VEC_FOREACH (step, &trace->steps) {
        Sym input = step->input;
        if (step->variant)
            input = sym_format("%s (%s)", sym_name(input), sym_name(step->variant));
        VEC_PUSH(&inputs, input);
        width = MAX(width, prose_width(sym_name(input)));
    }
    struct strbuf text = {0};
    for (size_t i = 0; i < inputs.len; i++) {
        const struct trace_step *step = &trace->steps.at[i];
        prose_column(&text, sym_name(inputs.at[i]), width);
        prose_addf(&text, "  %s", describe_answer(step->answer));
        if (step->note)
            prose_addf(&text, " (%s)", sym_name(step->note));
        strbuf_addc(&text, '\n');
    }
    console_print(&text);
}

enum status cli_query(char **words, struct options *options, struct error *error)
{
    CLEANUP(location_free) struct location location = {0};
    if (!location_find(&location, words[0], error))
        return error->status;
    CLEANUP(strvec_free) StrVec inputs = {0};
    while (*++words)
        strvec_push(&inputs, *words);
    options->session.stored = STORED_UNTOUCHED;
    struct trace trace = {0};
    struct session *session = batch_open(&location, options, error);
    bool ok = session && session_query(session, &inputs, &trace, error);
    batch_end_work();
    if (ok)
        print_answers(&trace);
    session_close(session);
    VEC_FREE(&trace.steps);
    return ok ? STATUS_OK : error->status;
}
