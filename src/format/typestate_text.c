#include "format/typestate_text.h"

#include <string.h>

#include "base/duration.h"
#include "base/text.h"
#include "base/words.h"
#include "format/explain.h"
#include "format/overview_text.h"
#include "format/overview_words.h"
#include "format/prose.h"

void typestate_text_view(struct strbuf *out, const struct overview *view)
{
    const struct typestate *typestate = view->whole;
    if (typestate->unchecked)
        prose_origin_line(out, typestate, NULL);
    prose_addf(out, "%s: ", typestate->name);
    prose_size(out, typestate);
    strbuf_addc(out, '\n');
    if (!typestate->unchecked)
        prose_origin_line(out, typestate, NULL);
    CLEANUP(chart_free) struct chart chart = overview_list(view);
    SymVec scope = overview_words_scope(view, &chart);
    VEC_FOREACH (sentence, &scope)
        prose_linef(out, "%s", sym_name(*sentence));
    VEC_FREE(&scope);
    strbuf_addc(out, '\n');
    overview_text_states(out, view, &chart);
    if (view->folded)
        overview_text_races(out, view);
    const struct guarantee *guarantee = &typestate->guarantee;
    if (guarantee->bound) {
        strbuf_addc(out, '\n');
        prose_bound(out, typestate, "\n");
        strbuf_addc(out, '\n');
    }
    if (guarantee->lines.len) {
        strbuf_add(out, "Under the purpose's lines: ");
        prose_lines(out, &guarantee->lines);
        strbuf_addc(out, '\n');
    }
}

void typestate_text_listing(struct strbuf *out, const struct typestate *typestate)
{
    struct overview view = overview_of(typestate, NULL);
    typestate_text_view(out, &view);
    overview_free(&view);
}

void typestate_text_findings(struct strbuf *out, const struct typestate *typestate,
                             const char *purpose)
{
    Findings findings = findings_of(typestate);
    struct strbuf command = {0};
    strbuf_add(&command, purpose ? "callstar query" : "query");
    if (purpose)
        words_append(&command, purpose);
    strbuf_add(out, findings.len ? "Worth a look:\n" : "");
    VEC_FOREACH (finding, &findings) {
        strbuf_add(out, "  - ");
        explain_finding(out, finding);
        strbuf_add(out, "\n      ");
        prose_addf(out, "%s", command.at);
        explain_replay(out, finding);
        strbuf_addc(out, '\n');
        explain_finding_detail(out, finding, "      ");
    }
    strbuf_free(&command);
    findings_free(&findings);
}

static bool same_lines(const StrVec *a, const StrVec *b)
{
    for (size_t i = 0; i < a->len && i < b->len; i++)
        if (strcmp(a->at[i], b->at[i]) != 0)
            return false;
    return a->len == b->len;
}

/* Says how the two were learned differently, which can cause a difference or hide one. */
static void add_notes(struct strbuf *out, const struct comparison *comparison,
                      const char *const names[2])
{
    const struct guarantee *a = &comparison->side[0]->guarantee;
    const struct guarantee *b = &comparison->side[1]->guarantee;
    bool learned = a->bound && b->bound;
    if (a->system && b->system && strcmp(a->system, b->system) != 0)
        strbuf_add(out, "Note: the systems differ.\n");
    if (learned && (a->bound != b->bound || a->timeout_ms != b->timeout_ms)) {
        prose_addf(out, "Note: the bound and timeout are %u and %s in %s, %u and %s in %s.",
                   a->bound, duration_format(a->timeout_ms).text, names[0], b->bound,
                   duration_format(b->timeout_ms).text, names[1]);
        strbuf_addc(out, '\n');
    }
    if (learned && !same_lines(&a->lines, &b->lines)) {
        strbuf_add(out, "Note: they were learned under other lines of the purpose.\n");
        for (int side = 0; side < 2; side++) {
            prose_addf(out, "  %s: ", names[side]);
            prose_lines(out, side ? &b->lines : &a->lines);
            strbuf_addc(out, '\n');
        }
    } else if (comparison->restrictions_differ) {
        strbuf_add(out, "Note: some callins have no edge in either, but are outside the purpose in "
                        "only one.\n");
    }
}

bool typestate_text_diff(struct strbuf *out, const struct typestate *a, const char *a_name,
                         const struct typestate *b, const char *b_name)
{
    const char *const names[] = {a_name, b_name};
    struct comparison comparison = {.side = {a, b}, .most = COMPARE_MOST_LISTED};
    compare_run(&comparison);
    size_t count = comparison.differences.len;
    prose_origin_line(out, a, a_name);
    prose_origin_line(out, b, b_name);
    if (count)
        prose_addf(out,
                   "%s%zu difference%s between %s and %s:", comparison.more ? "The first " : "",
                   count, text_plural(count), a_name, b_name);
    else
        prose_addf(out, "No difference between %s and %s.", a_name, b_name);
    strbuf_addc(out, '\n');
    VEC_FOREACH (difference, &comparison.differences) {
        strbuf_add(out, "  - ");
        explain_difference(out, &comparison, difference, names);
        strbuf_addc(out, '\n');
    }
    add_notes(out, &comparison, names);
    compare_free(&comparison);
    return count;
}
