/* A DOT file as Graphviz parses it: nodes, edges and the attributes that callstar knows. */
#ifndef CALLSTAR_FORMAT_DOT_GRAPH_H
#define CALLSTAR_FORMAT_DOT_GRAPH_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/vec.h"

/* Every string is as DOT spells it, and "" where the attribute is absent. */
struct dot_node {
    const char *id, *label, *shape, *outside, *fails, *crashes, *blocks, *slashed, *choices,
        *has_inline;
    const char *color, *callback_first;
};

struct dot_edge {
    uint32_t from, to;
    const char *label;
    bool html;
};

struct dot_graph {
    const char *name, *version, *callins, *synchronous;
    const char *system, *bound, *bound_needed, *timeout, *purpose, *findings, *unchecked,
        *expectations;
    VEC(struct dot_node) nodes;
    VEC(struct dot_edge) edges;
    struct strbuf strings;
};

/* `name` is for messages. Call dot_graph_free() whatever the outcome. */
bool dot_graph_parse(struct dot_graph *graph, const char *name, const char *text,
                     struct error *error);
void dot_graph_free(struct dot_graph *graph);

#endif
