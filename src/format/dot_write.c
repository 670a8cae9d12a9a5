#include "format/dot_write.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/duration.h"
#include "base/hash.h"
#include "format/dot_text.h"
#include "format/prose.h"

static void add_name(struct strbuf *out, const char *name)
{
    CLEANUP(strbuf_free) struct strbuf encoded = {0};
    strbuf_addc(&encoded, ' ');
    dot_text_encode(&encoded, name, "");
    /* Graphviz drops a graph's name that begins with %, so there the space stays. */
    dot_text_quote(out, encoded.at + (encoded.at[1] != '%'));
}

static bool is_identifier(const char *name)
{
    static const char *const keywords[] = {"graph", "digraph", "subgraph",
                                           "node",  "edge",    "strict"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (strcasecmp(name, keywords[i]) == 0)
            return false;
    for (const char *at = name; *at; at++)
        if ((unsigned char)*at >= 0x80 || !(isalnum((unsigned char)*at) || *at == '_'))
            return false;
    return *name && !isdigit((unsigned char)*name);
}

static void begin_graph(struct strbuf *out, const char *name)
{
    strbuf_add(out, "digraph ");
    if (is_identifier(name))
        strbuf_add(out, name);
    else
        add_name(out, name);
    strbuf_add(out, " {\n");
}

static void add_guarantee(struct strbuf *out, const struct guarantee *guarantee)
{
    if (guarantee->system) {
        strbuf_add(out, "  system=");
        add_name(out, guarantee->system);
        strbuf_add(out, ";\n");
    }
    if (guarantee->bound)
        strbuf_addf(out, "  bound=%u;\n", guarantee->bound);
    if (guarantee->bound_needed)
        strbuf_addf(out, "  bound_needed=%u;\n", guarantee->bound_needed);
    if (guarantee->timeout_ms)
        strbuf_addf(out, "  timeout=\"%s\";\n", duration_format(guarantee->timeout_ms).text);
    if (!guarantee->lines.len)
        return;
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    VEC_FOREACH (line, &guarantee->lines) {
        strbuf_join(&lines, "\n", "");
        dot_text_encode(&lines, *line, "");
    }
    strbuf_add(out, "  purpose=");
    dot_text_quote(out, strbuf_text(&lines));
    strbuf_add(out, ";\n");
}

static void add_list(struct strbuf *attributes, const char *key, const SymVec *names)
{
    if (!names->len)
        return;
    strbuf_join(attributes, ", ", key);
    strbuf_addc(attributes, '=');
    dot_text_quote_list(attributes, names);
}

static void add_state(struct strbuf *out, const struct state *state, size_t number)
{
    CLEANUP(strbuf_free) struct strbuf attributes = {0};
    if (state->name) {
        strbuf_add(&attributes, "label=");
        add_name(&attributes, sym_name(state->name));
    }
    add_list(&attributes, "outside", &state->outside);
    add_list(&attributes, "fails", &state->fails);
    add_list(&attributes, "crashes", &state->crashes);
    add_list(&attributes, "blocks", &state->blocks);
    if (state->callback_first)
        strbuf_join(&attributes, ", ", "callback_first=true");
    if (attributes.len)
        strbuf_addf(out, "  s%zu [%s];\n", number, attributes.at);
}

static void add_edge(struct strbuf *out, size_t from, const struct edge *edge, int version)
{
    CLEANUP(strbuf_free) struct strbuf label = {0};
    dot_text_encode(&label, sym_name(edge->symbol), "?");
    if (edge->kind != EDGE_WAIT)
        strbuf_addc(&label, edge->kind == EDGE_CALLIN ? '?' : '!');
    if (edge->result) {
        strbuf_addc(&label, ' ');
        dot_text_encode(&label, sym_name(edge->result), version == DOT_FIRST_VERSION ? "" : "!");
    }
    AUTO_VEC SymVec callbacks = edge_inlined(edge);
    VEC_FOREACH (callback, &callbacks) {
        strbuf_addc(&label, ' ');
        dot_text_encode(&label, sym_name(*callback), " ");
        strbuf_addc(&label, '!');
    }
    strbuf_addf(out, "  s%zu -> s%u [label=", from, edge->to);
    dot_text_quote(out, strbuf_text(&label));
    strbuf_add(out, "];\n");
}

/* A line for each: KIND|TEXT|DETAIL, and then |INPUT for each step of the trace. */
static void add_run_findings(struct strbuf *out, const char *key, const struct run_finding *at,
                             size_t count)
{
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    for (size_t number = 0; number < count; number++) {
        const struct run_finding *finding = &at[number];
        const Sym fields[] = {finding->kind, finding->text, finding->detail};
        strbuf_join(&lines, "\n", "");
        for (size_t i = 0; i < COUNT_OF(fields) + finding->trace.len; i++) {
            Sym field = i < COUNT_OF(fields) ? fields[i] : finding->trace.at[i - COUNT_OF(fields)];
            strbuf_add(&lines, i ? "|" : "");
            dot_text_encode(&lines, sym_name(field), "|");
        }
    }
    if (lines.len) {
        strbuf_addf(out, "  %s=", key);
        dot_text_quote(out, lines.at);
        strbuf_add(out, ";\n");
    }
}

/* AALpy reads comments too, and takes a line with `label` or `->` for a part of the
 * machine, so one character of each is written as %XX. */
static void add_comment(struct strbuf *out, Sym text)
{
    strbuf_add(out, "// ");
    CLEANUP(strbuf_free) struct strbuf encoded = {0};
    dot_text_encode(&encoded, sym_name(text), ">\\");
    for (const char *at = strbuf_text(&encoded); *at; at++)
        strbuf_addf(out, strncmp(at, "label", strlen("label")) ? "%c" : "%%%02X", *at);
    strbuf_addc(out, '\n');
}

static int version_needed(const struct typestate *typestate)
{
    bool is_new =
        typestate->unchecked || typestate_has_inline(typestate) || typestate->run_findings.len;
    VEC_FOREACH (state, &typestate->states)
        is_new |= state->blocks.len > 0;
    return is_new ? DOT_FORMAT_VERSION : DOT_FIRST_VERSION;
}

void dot_write_typestate(struct strbuf *out, const struct typestate *typestate)
{
    int version = version_needed(typestate);
    if (typestate->unchecked || prose_unconfirmed(typestate))
        add_comment(out, prose_origin(typestate, NULL));
    begin_graph(out, typestate->name);
    if (typestate->unchecked) /* Graphviz draws the label. */
        strbuf_add(out, "  unchecked=true;\n  label=\"UNCHECKED hypothesis\";\n  labelloc=t;\n");
    strbuf_addf(out, "  callstar=%d;\n  callins=", version);
    dot_text_quote_list(out, &typestate->callins);
    strbuf_add(out, typestate->synchronous ? ";\n  synchronous=true;\n" : ";\n");
    add_guarantee(out, &typestate->guarantee);
    add_run_findings(out, "findings", typestate->run_findings.at, typestate->run_findings.len);
    add_run_findings(out, "expectations", typestate->expectations.at, typestate->expectations.len);
    strbuf_add(out, "  __start0 [shape=none, label=\"\"];\n");
    for (size_t i = 0; i < typestate->states.len; i++)
        add_state(out, &typestate->states.at[i], i);
    strbuf_add(out, "  __start0 -> s0;\n");
    for (size_t i = 0; i < typestate->states.len; i++)
        VEC_FOREACH (edge, &typestate->states.at[i].edges)
            add_edge(out, i, edge, version);
    strbuf_add(out, "}\n");
}

Sym dot_write_mealy_name(Sym name)
{
    if (!strchr(sym_name(name), '/'))
        return name;
    AUTO_FREE char *text = xstrdup(sym_name(name));
    for (char *slash = text; (slash = strchr(slash, '/'));)
        *slash = ':';
    return sym_intern(text);
}

struct mealy {
    struct strbuf edges;
    SymVec slashed;
    struct hash_map is_slashed;
    bool choices, sink;
};

/* Whether a reader would take this character of `text` for more than itself. Graphviz has escapes
 * and entities, and AALpy looks for the arrow from the start anywhere in a line. */
static bool is_misread(const char *text, const char *at)
{
    const char *word = at;
    while (*at == ';' && word > text && (isalnum((unsigned char)word[-1]) || word[-1] == '#'))
        word--;
    return (*at == '\\' && (!at[1] || strchr("\\nlr", at[1]))) ||
           (word > text && word < at && word[-1] == '&') ||
           strncmp(at, "__start0 ->", strlen("__start0 ->")) == 0;
}

/* The readers of other tools share no escapes, so what would need one is written as %XX. */
static void add_mealy_symbol(struct mealy *mealy, Sym name, const char *reserved)
{
    Sym spelled = dot_write_mealy_name(name);
    if (spelled != name && !hash_get(&mealy->is_slashed, name)) {
        hash_put(&mealy->is_slashed, name, 1);
        VEC_PUSH(&mealy->slashed, name);
    }
    CLEANUP(strbuf_free) struct strbuf encoded = {0};
    dot_text_encode(&encoded, sym_name(spelled), reserved);
    for (const char *at = encoded.at; *at; at++) {
        if (is_misread(encoded.at, at))
            strbuf_addf(&mealy->edges, "%%%02X", (unsigned char)*at);
        else
            strbuf_addc(&mealy->edges, *at);
    }
}

static void add_transition(struct mealy *mealy, size_t from, size_t to, Sym input, Sym output,
                           bool named)
{
    strbuf_addf(&mealy->edges, "  s%zu -> s%zu [label=\"", from, to);
    add_mealy_symbol(mealy, input, "\"");
    strbuf_addc(&mealy->edges, '/');
    const char *text = sym_name(output);
    /* AALpy takes the braces off a label that begins and ends with one. */
    bool braced = *sym_name(input) == '{' && *text && text[strlen(text) - 1] == '}';
    bool taken = output == SYM_ERR || output == (input == SYM_WAIT ? SYM_QUIET : SYM_OK) ||
                 strcmp(text, sym_name(SYM_OUTSIDE)) == 0;
    if (named && taken)
        strbuf_addf(&mealy->edges, "%%%02X%s", (unsigned char)*text, text + 1);
    else
        add_mealy_symbol(mealy, output, braced ? "\"}" : "\"");
    strbuf_add(&mealy->edges, "\"];\n");
}

static void add_input(struct mealy *mealy, const struct typestate *typestate, size_t from,
                      Sym input)
{
    size_t sink = typestate->states.len, found = 0;
    if (from == sink) {
        add_transition(mealy, sink, sink, input, SYM_ERR, false);
        return;
    }
    const struct state *state = &typestate->states.at[from];
    VEC_FOREACH (edge, &state->edges) {
        if (input != (edge->kind == EDGE_CALLIN ? edge->symbol : SYM_WAIT))
            continue;
        bool named = edge->kind == EDGE_CALLBACK || edge->result || edge->inlined;
        add_transition(mealy, from, edge->to, input, edge_answer(edge), named);
        mealy->choices |= found++ && input != SYM_WAIT;
    }
    if (found)
        return;
    bool outside = symvec_find(&state->outside, input) >= 0;
    if (input == SYM_WAIT && !outside && symvec_find(&state->crashes, input) < 0) {
        add_transition(mealy, from, from, input, SYM_QUIET, false);
        return;
    }
    add_transition(mealy, from, sink, input, outside ? SYM_OUTSIDE : SYM_ERR, false);
    mealy->sink = true;
}

void dot_write_mealy(struct strbuf *out, const struct typestate *typestate)
{
    struct mealy mealy = {0};
    if (prose_origin(typestate, NULL))
        add_comment(out, prose_origin(typestate, NULL));
    begin_graph(out, is_identifier(typestate->name) && !strstr(typestate->name, "label")
                         ? typestate->name
                         : "g"); /* AALpy takes any line with `label` in it for a state */
    if (typestate->unchecked)    /* The version keeps out the readers that would drop the mark. */
        strbuf_addf(out, "  unchecked=true;\n  callstar=%d;\n", DOT_FORMAT_VERSION);
    for (size_t i = 0; i < typestate->states.len + mealy.sink; i++) {
        strbuf_addf(out, "  s%zu [label=\"s%zu\"];\n", i, i);
        VEC_FOREACH (callin, &typestate->callins)
            add_input(&mealy, typestate, i, *callin);
        if (!typestate->synchronous)
            add_input(&mealy, typestate, i, SYM_WAIT);
    }
    strbuf_add(out, strbuf_text(&mealy.edges));
    CLEANUP(strbuf_free) struct strbuf attributes = {0};
    strbuf_add(&attributes, mealy.choices ? "shape=none, choices=true" : "shape=none");
    strbuf_add(&attributes, typestate_has_inline(typestate) ? ", inline=true" : "");
    add_list(&attributes, "slashed", &mealy.slashed);
    strbuf_addf(out, "  __start0 [label=\"\", %s];\n  __start0 -> s0;\n}\n", attributes.at);
    strbuf_free(&mealy.edges);
    VEC_FREE(&mealy.slashed);
    hash_free(&mealy.is_slashed);
}
