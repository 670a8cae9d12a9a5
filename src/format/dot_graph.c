#include "format/dot_graph.h"

#include <stdlib.h>
#include <string.h>

#include "base/caps.h"
#include "base/proc.h"

enum {
    TIMEOUT_MS = 120000,
    MOST_EDGES = 500000,
};

/* A record is a letter and its fields, and a field is LENGTH:BYTES, so any text can be in one. */
static char program[] =
    "BEGIN { int number[node_t]; int count = 0;"
    "  void put(string s) { printf(\"%d:%s \", length(s), s); }"
    "  void attr(obj_t o, string a) { if (hasAttr(o, a)) put(aget(o, a)); else put(\"\"); } }"
    "BEG_G { node_t n; edge_t e;"
    "  printf(\"G\"); put(isDirect($G) ? (isStrict($G) ? \"s\" : \"d\") : \"u\"); put($G.name);"
    "  attr($G, \"callstar\"); attr($G, \"callins\"); attr($G, \"synchronous\");"
    "  attr($G, \"system\"); attr($G, \"bound\"); attr($G, \"bound_needed\");"
    "  attr($G, \"timeout\"); attr($G, \"purpose\"); attr($G, \"findings\");"
    "  attr($G, \"unchecked\"); attr($G, \"expectations\");"
    "  for (n = fstnode($G); n; n = nxtnode(n)) {"
    "    number[n] = count; count = count + 1; printf(\"N\"); put(n.name);"
    "    attr(n, \"label\"); attr(n, \"shape\"); attr(n, \"outside\"); attr(n, \"crashes\");"
    "    attr(n, \"blocks\"); attr(n, \"slashed\"); attr(n, \"choices\"); attr(n, \"inline\");"
    "    attr(n, \"color\"); attr(n, \"fails\"); attr(n, \"callback_first\"); }"
    "  if (!isAttr($G, \"E\", \"label\")) setDflt($G, \"E\", \"label\", \"\");"
    "  for (n = fstnode($G); n; n = nxtnode(n))"
    "    for (e = fstout(n); e; e = nxtout(e)) {"
    "      printf(\"E%d %d %d \", number[n], number[e.head], ishtml(e.label) != 0);"
    "      put(e.label); } }";

struct cursor {
    char *at, *end;
    bool broken;
};

static size_t take_number(struct cursor *cursor)
{
    char *after;
    size_t number = strtoul(cursor->at, &after, 10);
    cursor->broken |= after == cursor->at || after >= cursor->end;
    if (!cursor->broken)
        cursor->at = after + 1;
    return number;
}

static const char *take_field(struct cursor *cursor)
{
    size_t len = take_number(cursor);
    cursor->broken |= len >= (size_t)(cursor->end - cursor->at);
    if (cursor->broken)
        return "";
    char *field = cursor->at;
    field[len] = '\0';
    cursor->at += len + 1;
    return field;
}

static void take_fields(struct cursor *cursor, const char **const *fields, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *fields[i] = take_field(cursor);
}

static bool take_letter(struct cursor *cursor, char letter)
{
    bool there = !cursor->broken && cursor->at < cursor->end && *cursor->at == letter;
    cursor->at += there;
    return there;
}

static void take_nodes_and_edges(struct dot_graph *graph, struct cursor *cursor)
{
    while (take_letter(cursor, 'N')) {
        struct dot_node node;
        const char **const fields[] = {&node.id,      &node.label,   &node.shape,
                                       &node.outside, &node.crashes, &node.blocks,
                                       &node.slashed, &node.choices, &node.has_inline,
                                       &node.color,   &node.fails,   &node.callback_first};
        take_fields(cursor, fields, COUNT_OF(fields));
        VEC_PUSH(&graph->nodes, node);
    }
    while (take_letter(cursor, 'E')) {
        struct dot_edge edge;
        edge.from = (uint32_t)take_number(cursor);
        edge.to = (uint32_t)take_number(cursor);
        edge.html = take_number(cursor);
        edge.label = take_field(cursor);
        cursor->broken |= MAX(edge.from, edge.to) >= graph->nodes.len;
        VEC_PUSH(&graph->edges, edge);
    }
}

static bool take_graph(struct dot_graph *graph, const char *name, struct error *error)
{
    struct cursor cursor = {graph->strings.at, graph->strings.at + graph->strings.len, false};
    if (!take_letter(&cursor, 'G'))
        return error_set(error, STATUS_USAGE,
                         "%s: there is no graph in the file; a model is a `digraph { ... }`", name);
    const char *kind;
    const char **const fields[] = {&kind,
                                   &graph->name,
                                   &graph->version,
                                   &graph->callins,
                                   &graph->synchronous,
                                   &graph->system,
                                   &graph->bound,
                                   &graph->bound_needed,
                                   &graph->timeout,
                                   &graph->purpose,
                                   &graph->findings,
                                   &graph->unchecked,
                                   &graph->expectations};
    take_fields(&cursor, fields, COUNT_OF(fields));
    take_nodes_and_edges(graph, &cursor);
    if (take_letter(&cursor, 'G'))
        return error_set(error, STATUS_USAGE,
                         "%s: there are several graphs in the file; keep one model in each", name);
    if (cursor.broken || cursor.at != cursor.end)
        return error_set(error, STATUS_USAGE,
                         "%s: gvpr gave an answer that callstar cannot read; check that Graphviz "
                         "is installed properly",
                         name);
    if (*kind == 'u')
        return error_set(error, STATUS_USAGE,
                         "%s: the graph is undirected; write `digraph`, and `->` for edges", name);
    if (*kind == 's')
        return error_set(error, STATUS_USAGE,
                         "%s: a strict graph loses all but one edge between two states; remove "
                         "the word `strict`",
                         name);
    if (graph->nodes.len > CAP_STATES + 2)
        return error_set(error, STATUS_USAGE, "%s: %zu states are over the limit of %d", name,
                         graph->nodes.len, CAP_STATES);
    return true;
}

/* Graphviz says "Error: <stdin>: syntax error in line 2 near '['", and may still exit with 0. */
static bool check_syntax(const struct proc_job *job, const char *name, struct error *error)
{
    const char *said = strbuf_text(&job->err), *complaint = strstr(said, "Error: ");
    if (!complaint && !job->exit_code)
        return true;
    if (job->exit_code > 128)
        return error_set(error, STATUS_USAGE,
                         "%s: Graphviz died reading it; the file may be too large for the memory",
                         name);
    const char *line = complaint ? strstr(complaint, "in line ") : NULL;
    if (!line)
        return error_set(error, STATUS_USAGE, "%s: Graphviz cannot read it (exit status %d): %.*s",
                         name, job->exit_code, (int)MIN(strcspn(said, "\n"), 200), said);
    char *rest;
    unsigned long number = strtoul(line + strlen("in line "), &rest, 10);
    return error_set(error, STATUS_USAGE,
                     "%s:%lu: this is not DOT: syntax error%.*s; see callstar-typestate(5) for "
                     "the form of a model",
                     name, number, (int)MIN(strcspn(rest, "\n"), 200), rest);
}

/* Graphviz needs many times a file's size in memory, so one that is too large never gets there. */
static bool check_size(const char *name, const char *text, struct error *error)
{
    size_t arrows = 0;
    for (const char *at = text; *at; at++)
        arrows += at[0] == '-' && at[1] == '>';
    return arrows <= MOST_EDGES ||
           error_set(error, STATUS_USAGE, "%s: %zu edges are over the limit of %d", name, arrows,
                     MOST_EDGES);
}

bool dot_graph_parse(struct dot_graph *graph, const char *name, const char *text,
                     struct error *error)
{
    *graph = (struct dot_graph){0};
    if (!check_size(name, text, error))
        return false;
    char *argv[] = {"gvpr", "-q", program, NULL};
    struct proc_job job = {
        .spec.argv = argv, .input = text, .input_len = strlen(text), .timeout_ms = TIMEOUT_MS};
    bool ok = proc_run(&job, error);
    if (!ok)
        error_put(error, STATUS_USAGE, "%s: %s%s", name, error->message,
                  error->status == STATUS_LINK ? "; install Graphviz, which reads DOT files" : "");
    ok = ok && check_syntax(&job, name, error);
    strbuf_add(&job.out, "");
    graph->strings = job.out;
    job.out = (struct strbuf){0};
    proc_job_free(&job);
    return ok && take_graph(graph, name, error);
}

void dot_graph_free(struct dot_graph *graph)
{
    VEC_FREE(&graph->nodes);
    VEC_FREE(&graph->edges);
    strbuf_free(&graph->strings);
}
