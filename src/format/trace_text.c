#include "format/trace_text.h"

#include <langinfo.h>
#include <stdio.h>
#include <string.h>

#include "base/percent.h"
#include "base/text.h"
#include "format/prose.h"

static const char *glyph(const char *unicode, const char *ascii)
{
    return strcmp(nl_langinfo(CODESET), "UTF-8") == 0 ? unicode : ascii;
}

static void add_step(struct strbuf *out, const struct trace_step *step)
{
    prose_addf(out, "%s", sym_name(step->input));
    if (step->variant)
        prose_addf(out, " (%s)", sym_name(step->variant));
    if (step->answer == SYM_ERR)
        strbuf_add(out, glyph("✗", "->err"));
    else if (step->answer == SYM_OUTSIDE)
        strbuf_add(out, " (outside the purpose)");
    else if (step->answer && (step->answer != SYM_OK || step->input == SYM_WAIT))
        prose_addf(out, "%s%s", glyph("→", "->"), sym_name(step->answer));
    if (step->note)
        prose_addf(out, " (%s)", sym_name(step->note));
}

void trace_text_trace(struct strbuf *out, const struct trace *trace)
{
    VEC_FOREACH (step, &trace->steps) {
        strbuf_add(out, step == trace->steps.at ? "" : " ");
        add_step(out, step);
    }
}

/* The detail for people: a callin's inline callbacks by name, and no mark on their later waits. */
static char *describe_detail(const char *detail, bool is_callin)
{
    struct strbuf text = {0};
    const char *mark = RUN_KEY_INLINE "=";
    for (size_t len; (len = strcspn(detail += strspn(detail, " "), " ")); detail += len) {
        size_t skip = text_starts_with(detail, mark) ? strlen(mark) : 0;
        AUTO_FREE char *word = percent_decode(detail + skip, len - skip);
        if (!skip || is_callin)
            strbuf_addf(&text, "%s%s%s", text.len ? " " : "", skip ? "inside: " : "", word);
    }
    return strbuf_take(&text);
}

void trace_text_run_step(struct strbuf *out, const struct run *run, size_t step)
{
    const char *detail = run_detail(run, step);
    AUTO_FREE char *result = run_value(detail, RUN_KEY_RESULT);
    AUTO_FREE char *text = describe_detail(detail, run->steps[step].input != SYM_WAIT);
    Sym answer = run->steps[step].answer;
    add_step(out, &(struct trace_step){.input = run_input_name(run->steps[step].input),
                                       .answer = answer});
    if (result && answer == SYM_OK)
        prose_addf(out, "%s%s", glyph("→", "->"), result);
    else if (*text)
        prose_addf(out, " (%s)", text);
}

void trace_text_run(struct strbuf *out, const struct run *run)
{
    for (size_t i = 0; i < run->len; i++) {
        strbuf_add(out, i ? " " : "");
        trace_text_run_step(out, run, i);
    }
}

static size_t step_width(const struct trace *trace, size_t column, struct strbuf *cell)
{
    strbuf_truncate(cell, 0);
    if (column < trace->steps.len)
        add_step(cell, &trace->steps.at[column]);
    return prose_width(strbuf_text(cell));
}

static void end_line(struct strbuf *out)
{
    while (out->len && out->at[out->len - 1] == ' ')
        strbuf_truncate(out, out->len - 1);
    strbuf_addc(out, '\n');
}

void trace_text_side_by_side(struct strbuf *out, const struct advice *advice)
{
    enum {
        GAP = 3
    };
    VEC(size_t) widths = {0};
    struct strbuf cell = {0};
    VEC_FOREACH (trace, &advice->traces) {
        for (size_t i = 0; i < trace->steps.len; i++) {
            if (i == widths.len)
                VEC_PUSH(&widths, 0);
            size_t width = step_width(trace, i, &cell);
            widths.at[i] = MAX(widths.at[i], width);
        }
    }
    int digits = snprintf(NULL, 0, "%u", advice->total);
    size_t indent = 0;
    VEC_FOREACH (trace, &advice->traces) {
        size_t start = out->len;
        strbuf_add(out, "  ");
        if (advice->kind == ADVICE_CONFLICT)
            strbuf_addf(out, "%*u of %u run%s%*s", digits, trace->count, advice->total,
                        text_plural(advice->total), GAP, "");
        indent = out->len - start;
        for (size_t i = 0; i < widths.len; i++) {
            step_width(trace, i, &cell);
            prose_column(out, strbuf_text(&cell), widths.at[i] + GAP);
        }
        end_line(out);
    }
    if (advice->traces.len > 1 && advice->differs_at < widths.len) {
        strbuf_addf(out, "%*s", (int)indent, "");
        for (size_t i = 0; i < widths.len; i++) {
            bool marked = i == advice->differs_at || i == advice->cause_at;
            for (size_t column = 0; column < widths.at[i] + GAP; column++)
                strbuf_addc(out, marked && column < widths.at[i] ? '^' : ' ');
        }
        end_line(out);
    }
    VEC_FREE(&widths);
    strbuf_free(&cell);
}

static void add_suggestion(struct strbuf *out, const struct advice *advice, size_t number)
{
    const struct suggestion *suggestion = &advice->suggestions.at[number];
    strbuf_addf(out, "%3zu. ", number + 1);
    VEC_FOREACH (line, &suggestion->lines) {
        prose_addf(out, "%s", *line);
        strbuf_add(out, "\n     ");
    }
    prose_addf(out, "%s%s", suggestion->lines.len ? "  " : "", suggestion->why);
    if (suggestion->lines.len && advice->stored)
        strbuf_addf(out, " (keeps %zu of %zu stored run%s)", suggestion->keeps, advice->stored,
                    text_plural(advice->stored));
    strbuf_addc(out, '\n');
}

void trace_text_advice(struct strbuf *out, const struct advice *advice)
{
    bool conflict = advice->kind == ADVICE_CONFLICT;
    prose_addf(out, "%s: %s", advice_title(advice), advice->summary);
    strbuf_add(out, advice->traces.len ? "\n\n" : "\n");
    trace_text_side_by_side(out, advice);
    if (conflict && advice->traces.len > 1)
        strbuf_addf(out, "  The answers first differ at step %zu.\n", advice->differs_at + 1);
    strbuf_add(out, advice->suggestions.len ? "\nSuggestions, best first:\n" : "");
    for (size_t i = 0; i < advice->suggestions.len; i++)
        add_suggestion(out, advice, i);
}
