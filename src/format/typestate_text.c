#include "format/typestate_text.h"

#include "format/differences.h"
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

bool typestate_text_diff(struct strbuf *out, const struct typestate *a, const char *a_name,
                         const struct typestate *b, const char *b_name)
{
    CLEANUP(differences_free) struct differences differences = differences_of(a, a_name, b, b_name);
    differences_text(out, &differences);
    return differences.worded.len;
}
