#include "format/markdown.h"

#include <ctype.h>
#include <string.h>

#include "base/duration.h"
#include "base/text.h"
#include "format/finding_text.h"
#include "format/overview_words.h"
#include "format/prose.h"

/* Writes punctuation, apart from the `harmless`, as numbered entities that begin with `mark`. An
 * underscore inside a word means nothing to either language. */
static void add_escaped(struct strbuf *out, const char *text, const char *mark,
                        const char *harmless)
{
    AUTO_FREE char *clean = text_clean(text);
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
}

static void add_mermaid_lines(struct strbuf *out, const SymVec *lines)
{
    strbuf_addc(out, '"');
    VEC_FOREACH (line, lines) {
        strbuf_add(out, line > lines->at ? "<br>" : "");
        add_escaped(out, sym_name(*line), "#", "?!/,.");
    }
    strbuf_addc(out, '"');
}

static void add_subgraph(struct strbuf *out, const struct diagram *diagram, uint32_t frame)
{
    strbuf_addf(out, "    subgraph g%u [", frame);
    Sym name = diagram->frames.at[frame].name; /* Mermaid refuses an empty title. */
    add_mermaid_lines(out, &(SymVec){&(Sym){name ? name : sym_intern(" ")}, .len = 1});
    strbuf_add(out, "]\n");
    for (size_t i = 0; i < diagram->boxes.len; i++) {
        if (diagram->boxes.at[i].frame != frame)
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
        [DIAGRAM_REMOVED] = "==>", [DIAGRAM_ADDED] = "==>",     [DIAGRAM_BROKEN] = "==>",
    };
    strbuf_add(out, "flowchart TD\n");
    if (diagram->origin.len) {
        strbuf_add(out, "    origin[");
        add_mermaid_lines(out, &diagram->origin);
        strbuf_add(out, "] ~~~ start\n"); /* The invisible link keeps the text on top. */
    }
    if (diagram->captions.len) {
        strbuf_add(out, "    captions[");
        add_mermaid_lines(out, &diagram->captions);
        strbuf_add(out, "] ~~~ start\n");
    }
    strbuf_add(out, "    start((\" \"))\n");
    for (size_t i = 0; i < diagram->boxes.len; i++) {
        strbuf_addf(out, "    s%zu(", i);
        add_mermaid_lines(out, &diagram->boxes.at[i].lines);
        strbuf_add(out, ")\n");
    }
    diagram_write_frames(out, diagram, add_subgraph, "    end\n");
    strbuf_add(out, "    start --> s0\n");
    VEC_FOREACH (arrow, &diagram->arrows) {
        strbuf_addf(out, "    s%u %s|", arrow->from, arrows[arrow->style]);
        add_mermaid_lines(out, &arrow->labels);
        strbuf_addf(out, "| s%u\n", arrow->to);
    }
}

/* Adds the markup, and then the text as text. */
static void add_text(struct strbuf *out, const char *markup, Sym text)
{
    strbuf_add(out, markup);
    add_escaped(out, sym_name(text), "&#", "?!/,.:;()-+='%");
}

static void add_edges(struct strbuf *out, const struct chart *chart, const struct section *node,
                      bool callins)
{
    size_t start = out->len;
    VEC_FOREACH (move, &node->moves) {
        if (move->edge.to == MOVE_STAYS || (move->edge.kind == EDGE_CALLIN) != callins)
            continue;
        add_text(out, out->len > start ? "<br>" : " ", resting_move_text(move));
        add_text(out, " → ", chart->nodes.at[move->edge.to].name);
    }
    strbuf_add(out, " |");
}

static void add_table(struct strbuf *out, const struct overview *view)
{
    CLEANUP(chart_free) struct chart chart = overview_chart(view, RESTING_ALL, SHARE_NOTHING);
    bool used[MOVE_KINDS] = {0}, waits = false;
    VEC_FOREACH (node, &chart.nodes) {
        VEC_FOREACH (move, &node->moves) {
            used[move->kind] |= move->edge.to == MOVE_STAYS;
            waits |= move->edge.to != MOVE_STAYS && move->edge.kind != EDGE_CALLIN;
        }
    }
    CLEANUP(strbuf_free) struct strbuf rule = {0};
    strbuf_addf(out, "| State | Allowed callins |%s", waits ? " Next callback |" : "");
    strbuf_addf(&rule, "\n|---|---|%s", waits ? "---|" : "");
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++) {
        const char *title = overview_words_kind(kind);
        if (used[kind]) {
            strbuf_addf(out, " %c%s |", toupper(*title), title + 1);
            strbuf_add(&rule, "---|");
        }
    }
    strbuf_add(out, rule.at);
    VEC_FOREACH (node, &chart.nodes) {
        add_text(out, "\n| ", overview_words_title(&chart, node));
        strbuf_add(out, " |");
        add_edges(out, &chart, node, true);
        if (waits)
            add_edges(out, &chart, node, false);
        for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++) {
            AUTO_VEC SymVec words = overview_words_staying(node, kind);
            VEC_FOREACH (word, &words)
                add_text(out, word == words.at ? " " : ", ", *word);
            strbuf_add(out, used[kind] ? " |" : "");
        }
    }
    strbuf_addc(out, '\n');
}

/* Frees the findings. */
static void add_findings(struct strbuf *out, const char *heading, Findings findings)
{
    strbuf_add(out, findings.len ? heading : "");
    VEC_FOREACH (finding, &findings) {
        add_text(out, "- ", finding->text);
        CLEANUP(strvec_free) StrVec lines = finding_text_lines(finding, "To see it, query:");
        VEC_FOREACH (line, &lines)
            add_text(out, line == lines.at ? " " : "\n  - ", sym_intern(*line));
        strbuf_addc(out, '\n');
    }
    findings_free(&findings);
}

static void add_holding(struct strbuf *out, const struct typestate *typestate)
{
    const char *heading = "\n## What the class guarantees\n\n";
    VEC_FOREACH (verdict, &typestate->expectations) {
        if (overview_is_broken(verdict))
            continue;
        strbuf_add(out, heading);
        add_text(out, "- ", verdict->text);
        add_text(out, ". ", verdict->detail);
        strbuf_addc(out, '\n');
        heading = "";
    }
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
    CLEANUP(strbuf_free) struct strbuf sentences = {0};
    prose_bound(&sentences, typestate, " ");
    add_text(out, "", sym_intern(sentences.at));
    add_text(out, "\n\n- System: ",
             sym_intern(guarantee->system ? guarantee->system : "not named by the harness"));
    strbuf_addf(
        out, "\n- Bound: %u checked, %u needed\n- Timeout: %s\n- Restrictions and alphabet:",
        guarantee->bound, guarantee->bound_needed, duration_format(guarantee->timeout_ms).text);
    VEC_FOREACH (line, &guarantee->lines)
        add_text(out, "\n  - ", sym_intern(*line));
    strbuf_add(out, guarantee->lines.len ? "\n" : " none\n");
}

void markdown_page(struct strbuf *out, const struct overview *view)
{
    const struct typestate *typestate = view->whole;
    add_text(out, typestate->unchecked ? "# UNCHECKED: " : "# ", sym_intern(typestate->name));
    if (prose_origin(typestate, NULL))
        add_text(out, "\n\n", prose_origin(typestate, NULL));
    strbuf_add(out, "\n\nThe order in which it may be used: ");
    prose_size(out, typestate);
    strbuf_add(out, ".\nA solid arrow marked `?` is a callin, which the client makes. A dotted one "
                    "marked `!` is a callback,\nand one marked `wait` is time that passes with no "
                    "callback.\n");
    add_findings(out, "\n## Broken\n\n", finding_text_broken(typestate));
    add_holding(out, typestate);
    strbuf_add(out, "\n```mermaid\n");
    struct diagram diagram = diagram_view(view, false);
    markdown_mermaid(out, &diagram);
    diagram_free(&diagram);
    strbuf_add(out, "```\n\n## What each state allows\n\n");
    add_table(out, view);
    add_findings(out, "\n## Races\n\n", overview_words_races(view));
    add_findings(out, "\n## Worth a look\n\n", findings_of(typestate));
    add_guarantee(out, typestate);
}
