#include "format/trace_text.h"

#include <langinfo.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/percent.h"
#include "base/text.h"
#include "format/prose.h"

enum {
    GAP = 3 /* between two steps that stand in columns */
};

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

/* The detail for people. A callin names the callbacks that came inside it or before it, and their
 * later waits have no mark. The keys that are only for callstar are left out. */
static char *describe_detail(const char *detail, bool is_callin)
{
    static const struct {
        const char *key, *title;
    } keys[] = {
        {RUN_KEY_INLINE "=", "inside: "}, {RUN_KEY_BEFORE "=", "before: "},
        {RUN_KEY_THREAD "=", NULL},       {RUN_KEY_CLOCK "=", NULL},
        {RUN_KEY_ENDS "=", NULL},         {RUN_KEY_EXCEPTION "=", NULL},
    };
    struct strbuf text = {0};
    for (size_t len; (len = strcspn(detail += strspn(detail, " "), " ")); detail += len) {
        const char *title = "";
        size_t skip = 0;
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            if (text_starts_with(detail, keys[i].key)) {
                title = is_callin ? keys[i].title : NULL;
                skip = strlen(keys[i].key);
            }
        }
        AUTO_FREE char *word = percent_decode(detail + skip, len - skip);
        if (title)
            strbuf_addf(&text, "%s%s%s", text.len ? " " : "", title, word);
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

static Sym step_text(const struct trace *trace, size_t step)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    if (step < trace->steps.len)
        add_step(&text, &trace->steps.at[step]);
    return sym_intern(strbuf_text(&text));
}

/* With the gap after it; 0 beyond the longest trace. */
static size_t column_width(const struct advice *advice, size_t step)
{
    size_t width = 0;
    VEC_FOREACH (trace, &advice->traces)
        if (step < trace->steps.len)
            width = MAX(width, prose_width(sym_name(step_text(trace, step))) + GAP);
    return width;
}

static void end_line(struct strbuf *out)
{
    while (out->len && out->at[out->len - 1] == ' ')
        strbuf_truncate(out, out->len - 1);
    strbuf_addc(out, '\n');
}

static Sym count_text(const struct advice *advice, uint32_t count)
{
    if (advice->kind != ADVICE_CONFLICT)
        return sym_intern("  ");
    return sym_format("  %*u of %u run%s%*s", snprintf(NULL, 0, "%u", advice->total), count,
                      advice->total, text_plural(advice->total), GAP, "");
}

/* The steps from `first` to before `end`, with a line for each trace and one for the carets. */
static void add_block(struct strbuf *out, const struct advice *advice, size_t indent, size_t first,
                      size_t end)
{
    VEC_FOREACH (trace, &advice->traces) {
        prose_column(out, first ? "" : sym_name(count_text(advice, trace->count)), indent);
        for (size_t step = first; step < end; step++)
            prose_column(out, sym_name(step_text(trace, step)), column_width(advice, step));
        end_line(out);
    }
    if (advice->traces.len < 2 || !column_width(advice, advice->differs_at))
        return;
    prose_column(out, "", indent);
    for (size_t step = first; step < end; step++) {
        bool marked = step == advice->differs_at || step == advice->cause_at;
        for (size_t left = column_width(advice, step); left; left--)
            strbuf_addc(out, marked && left > GAP ? '^' : ' ');
    }
    end_line(out);
}

size_t trace_text_side_by_side(struct strbuf *out, const struct advice *advice, size_t width)
{
    size_t indent = strlen(sym_name(count_text(advice, advice->total))), end = 0;
    do {
        size_t first = end, used = indent + column_width(advice, end++);
        while (column_width(advice, end) && (used += column_width(advice, end)) - GAP <= width)
            end++;
        add_block(out, advice, indent, first, end);
    } while (column_width(advice, end));
    return indent;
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
    trace_text_side_by_side(out, advice, prose_terminal_width(STDERR_FILENO));
    if (conflict && advice->traces.len > 1)
        strbuf_addf(out, "  The answers first differ at step %zu.\n", advice->differs_at + 1);
    strbuf_add(out, advice->suggestions.len ? "\nSuggestions, best first:\n" : "");
    for (size_t i = 0; i < advice->suggestions.len; i++)
        add_suggestion(out, advice, i);
}
