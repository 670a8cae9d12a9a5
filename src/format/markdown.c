#include "format/markdown.h"

#include <ctype.h>
#include <string.h>

#include "base/duration.h"
#include "base/text.h"
#include "format/explain.h"
#include "format/overview_words.h"
#include "format/prose.h"

/* Writes punctuation, apart from the `harmless`, as numbered entities that begin with `mark`. An
 * underscore inside a word means nothing to either language. */
static void add_escaped(struct strbuf *out, const char *text, const char *mark,
                        const char *harmless)
{
    char *clean = text_clean(text);
    for (const char *at = clean; *at; at++) {
        bool inside = *at == '_' && at > clean && isalnum((unsigned char)at[-1]) &&
                      isalnum((unsigned char)at[1]);
        /* Mermaid takes any line with `direction LR` in it for a setting. */
        bool setting = *mark == '#' && *at == ' ' && at - clean >= (int)strlen("direction") &&
                       text_starts_with(at - strlen("direction"), "direction");
        if (setting || (ispunct((unsigned char)*at) && !strchr(harmless, *at) && !inside))
            strbuf_addf(out, "%s%d;", mark, *at);
        else
            strbuf_addc(out, *at);
    }
    free(clean);
}

static void add_mermaid_lines(struct strbuf *out, Sym first, const SymVec *more)
{
    strbuf_addc(out, '"');
    for (size_t i = !first; i <= more->len; i++) {
        strbuf_add(out, i > !first ? "<br>" : "");
        add_escaped(out, sym_name(i ? more->at[i - 1] : first), "#", "?!/,.");
    }
    strbuf_addc(out, '"');
}

static void add_subgraph(struct strbuf *out, const struct diagram *diagram, uint32_t cluster,
                         bool begins)
{
    if (!begins) {
        strbuf_add(out, "    end\n");
        return;
    }
    strbuf_addf(out, "    subgraph g%u [", cluster);
    Sym name = diagram->clusters.at[cluster - 1].name; /* Mermaid refuses an empty title. */
    add_mermaid_lines(out, name ? name : sym_intern(" "), &(SymVec){0});
    strbuf_add(out, "]\n");
    for (size_t i = 0; i < diagram->boxes.len; i++) {
        if (diagram->boxes.at[i].cluster != cluster)
            continue;
        if (diagram->boxes.at[i].initial)
            strbuf_addf(out, "    start%zu((\" \")) --> s%zu\n", i, i);
        else
            strbuf_addf(out, "    s%zu\n", i);
    }
}

/* A flowchart, since Mermaid's state diagrams have only one kind of arrow. */
void markdown_mermaid(struct strbuf *out, const struct diagram *diagram)
{
    static const char *const arrows[DIAGRAM_STYLES] = {
        [DIAGRAM_CALLIN] = "-->",  [DIAGRAM_CALLBACK] = "-.->", [DIAGRAM_WAIT] = "-.-o",
        [DIAGRAM_REMOVED] = "==>", [DIAGRAM_ADDED] = "==>",
    };
    strbuf_add(out, "flowchart TD\n");
    if (diagram->origin.len) {
        strbuf_add(out, "    origin[");
        add_mermaid_lines(out, SYM_NONE, &diagram->origin);
        strbuf_add(out, "] ~~~ start\n"); /* The invisible link keeps the text on top. */
    }
    strbuf_add(out, "    start((\" \"))\n");
    for (size_t i = 0; i < diagram->boxes.len; i++) {
        strbuf_addf(out, "    s%zu(", i);
        add_mermaid_lines(out, diagram->boxes.at[i].name, &diagram->boxes.at[i].notes);
        strbuf_add(out, ")\n");
    }
    diagram_each_cluster(diagram, out, add_subgraph);
    strbuf_add(out, "    start --> s0\n");
    VEC_FOREACH (arrow, &diagram->arrows) {
        strbuf_addf(out, "    s%u %s|", arrow->from, arrows[arrow->style]);
        add_mermaid_lines(out, SYM_NONE, &arrow->labels);
        strbuf_addf(out, "| s%u\n", arrow->to);
    }
}

static void add_text(struct strbuf *out, const char *text)
{
    add_escaped(out, text, "&#", "?!/,.:;()-+='%");
}

static void add_edges(struct strbuf *out, const struct typestate *typestate, uint32_t state,
                      bool callins)
{
    size_t start = out->len;
    VEC_FOREACH (edge, &typestate->states.at[state].edges) {
        if ((edge->kind == EDGE_CALLIN) != callins)
            continue;
        strbuf_add(out, out->len > start ? "<br>" : " ");
        add_text(out, edge->kind == EDGE_WAIT ? "none, but time passes" : sym_name(edge->symbol));
        if (edge->result) {
            strbuf_add(out, " gives ");
            add_text(out, sym_name(edge->result));
        }
        SymVec inlined = edge_inlined(edge);
        VEC_FOREACH (callback, &inlined) {
            strbuf_add(out, callback == inlined.at ? " calls " : ", ");
            add_text(out, sym_name(*callback));
        }
        VEC_FREE(&inlined);
        strbuf_add(out, " → ");
        add_text(out, sym_name(typestate_state_name(typestate, edge->to)));
    }
    strbuf_add(out, " |");
}

static void add_cell(struct strbuf *out, const SymVec *names)
{
    char *list = symvec_join(names, ", ");
    strbuf_add(out, names->len ? " " : "");
    add_text(out, list);
    strbuf_add(out, " |");
    free(list);
}

static void add_table(struct strbuf *out, const struct typestate *typestate)
{
    bool crashes = false, blocks = false, fails = false, outside = false;
    for (size_t i = 0; i < typestate->states.len; i++) {
        crashes |= typestate->states.at[i].crashes.len > 0;
        blocks |= typestate->states.at[i].blocks.len > 0;
        fails |= typestate->states.at[i].fails.len > 0;
        outside |= typestate->states.at[i].outside.len > typestate->states.at[i].fails.len;
    }
    strbuf_addf(out, "| State | Allowed callins |%s Not allowed |%s%s%s%s\n|---|---|---|",
                typestate->synchronous ? "" : " Next callback |", crashes ? " Crashes |" : "",
                blocks ? " Blocks |" : "", fails ? " Not allowed where tried |" : "",
                outside ? " Outside the purpose |" : "");
    for (int column = 0; column < !typestate->synchronous + crashes + blocks + fails + outside;
         column++)
        strbuf_add(out, "---|");
    for (uint32_t i = 0; i < typestate->states.len; i++) {
        strbuf_add(out, "\n| ");
        add_text(out, sym_name(typestate_state_name(typestate, i)));
        strbuf_addf(out, "%s |", i ? "" : prose_initial_mark(typestate_state_name(typestate, 0)));
        add_edges(out, typestate, i, true);
        if (!typestate->synchronous)
            add_edges(out, typestate, i, false);
        SymVec errors = prose_errors(typestate, i);
        add_cell(out, &errors);
        VEC_FREE(&errors);
        if (crashes)
            add_cell(out, &typestate->states.at[i].crashes);
        if (blocks)
            add_cell(out, &typestate->states.at[i].blocks);
        if (fails)
            add_cell(out, &typestate->states.at[i].fails);
        SymVec untried = state_untried(&typestate->states.at[i]);
        if (outside)
            add_cell(out, &untried);
        VEC_FREE(&untried);
    }
    strbuf_addc(out, '\n');
}

static void add_resting_row(struct strbuf *out, const struct overview *view, uint32_t place,
                            const bool *used)
{
    const struct resting_state *state = &view->resting.at[place];
    strbuf_add(out, "\n| ");
    add_text(out, sym_name(overview_resting_name(view, place)));
    strbuf_add(out, state->raced ? " (only after a race) |" : " |");
    size_t start = out->len;
    VEC_FOREACH (move, &state->moves) {
        if (move->edge.to == MOVE_STAYS)
            continue;
        strbuf_add(out, out->len > start ? "<br>" : " ");
        add_text(out, sym_name(overview_words_label(move)));
        strbuf_add(out, " → ");
        add_text(out, sym_name(overview_resting_name(view, move->edge.to)));
    }
    strbuf_add(out, " |");
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++) {
        SymVec words = overview_words_staying(&state->moves, kind);
        if (used[kind])
            add_cell(out, &words);
        VEC_FREE(&words);
    }
}

static void add_resting_table(struct strbuf *out, const struct overview *view)
{
    bool used[MOVE_KINDS] = {0};
    VEC_FOREACH (state, &view->resting)
        VEC_FOREACH (move, &state->moves)
            used[move->kind] |= move->edge.to == MOVE_STAYS;
    strbuf_add(out, "| State | Leads on |");
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++)
        if (used[kind])
            strbuf_addf(out, " %c%s |", toupper(*overview_words_kind(kind)),
                        overview_words_kind(kind) + 1);
    strbuf_add(out, "\n|---|---|");
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++)
        strbuf_add(out, used[kind] ? "---|" : "");
    for (uint32_t place = 0; place < view->resting.len; place++)
        add_resting_row(out, view, place, used);
    strbuf_addc(out, '\n');
}

static void add_races(struct strbuf *out, const Races *races)
{
    strbuf_add(out, races->len ? "\n## Races\n\n| Race | To see it, query |\n|---|---|\n" : "");
    VEC_FOREACH (race, races) {
        AUTO_FREE char *trace = symvec_join(&race->trace, " ");
        strbuf_add(out, "| ");
        add_text(out, sym_name(overview_words_race(race)));
        strbuf_add(out, " | ");
        add_text(out, trace);
        strbuf_add(out, " |\n");
    }
}

static void add_findings(struct strbuf *out, const struct typestate *typestate)
{
    Findings findings = findings_of(typestate);
    strbuf_add(out, findings.len ? "\n## Worth a look\n\n" : "");
    VEC_FOREACH (finding, &findings) {
        struct strbuf item = {0};
        explain_finding(&item, finding);
        strbuf_add(&item, " To see it, query:");
        explain_replay(&item, finding);
        strbuf_add(out, "- ");
        add_text(out, item.at);
        strbuf_addc(out, '\n');
        strbuf_truncate(&item, 0);
        explain_finding_detail(&item, finding, "");
        for (char *rest = item.at, *line; rest && *(line = strsep(&rest, "\n"));) {
            strbuf_add(out, "  - ");
            add_text(out, line);
            strbuf_addc(out, '\n');
        }
        strbuf_free(&item);
    }
    findings_free(&findings);
}

static void add_guarantee(struct strbuf *out, const struct typestate *typestate)
{
    const struct guarantee *guarantee = &typestate->guarantee;
    strbuf_add(out, "\n## Guarantee\n\n");
    if (typestate->unchecked) {
        strbuf_add(out, "None: learning stopped before this hypothesis had passed its tests.\n");
        return;
    }
    if (!guarantee->bound) {
        strbuf_add(out,
                   "None: the file that this page was made from does not say on which system, "
                   "with which bound and timeout, or under which restrictions it was learned.\n");
        return;
    }
    struct strbuf sentences = {0};
    prose_bound(&sentences, typestate, " ");
    add_text(out, sentences.at);
    strbuf_free(&sentences);
    strbuf_add(out, "\n\n- System: ");
    add_text(out, guarantee->system ? guarantee->system : "not named by the harness");
    strbuf_addf(
        out, "\n- Bound: %u checked, %u needed\n- Timeout: %s\n- Restrictions and alphabet:",
        guarantee->bound, guarantee->bound_needed, duration_format(guarantee->timeout_ms).text);
    VEC_FOREACH (line, &guarantee->lines) {
        strbuf_add(out, "\n  - ");
        add_text(out, *line);
    }
    strbuf_add(out, guarantee->lines.len ? "\n" : " none\n");
}

void markdown_page(struct strbuf *out, const struct overview *view)
{
    const struct typestate *typestate = view->whole;
    strbuf_add(out, typestate->unchecked ? "# UNCHECKED: " : "# ");
    add_text(out, typestate->name);
    strbuf_add(out, prose_origin(typestate, NULL) ? "\n\n" : "");
    add_text(out, sym_name(prose_origin(typestate, NULL)));
    strbuf_add(out, "\n\nThe order in which it may be used: ");
    prose_size(out, typestate);
    strbuf_add(out, ".\nA solid arrow marked `?` is a callin, which the client makes. A dotted one "
                    "marked `!` is a callback,\nand one marked `wait` is time that passes with no "
                    "callback.\n");
    SymVec scope = overview_words_scope(view);
    VEC_FOREACH (sentence, &scope) {
        add_text(out, sym_name(*sentence));
        strbuf_addc(out, '\n');
    }
    VEC_FREE(&scope);
    strbuf_add(out, "\n```mermaid\n");
    struct diagram diagram = diagram_view(view, false);
    markdown_mermaid(out, &diagram);
    diagram_free(&diagram);
    strbuf_add(out, "```\n\n## What each state allows\n\n");
    if (view->folded)
        add_resting_table(out, view);
    else
        add_table(out, view->typestate);
    add_races(out, &view->races);
    add_findings(out, typestate);
    add_guarantee(out, typestate);
}
