#include "format/dot_read.h"

#include <string.h>
#include <strings.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/textfile.h"
#include "format/dot_graph.h"
#include "format/dot_label.h"
#include "format/dot_text.h"
#include "format/dot_write.h"
#include "model/walk.h"

enum dialect {
    DIALECT_TYPESTATE,
    DIALECT_MEALY,
    DIALECT_DROIDSTAR,
};

struct reader {
    const char *file;
    struct dot_graph graph;
    const struct dot_node *start; /* where the arrow to the initial state begins, if there is one */
    uint32_t initial;
    enum dialect dialect;
    struct typestate *typestate;
    struct hash_map callins, outputs;
    struct hash_map slashed; /* from a Mealy symbol with `:` to the name with `/` */
    struct hash_map moves;   /* from a state and an input, to whether it is allowed there */
    struct error *error;
};

#define refuse(reader, format, ...) \
    error_set((reader)->error, STATUS_USAGE, "%s: " format, (reader)->file, __VA_ARGS__)

static const char *node_id(const struct reader *reader, uint32_t node)
{
    return reader->graph.nodes.at[node].id;
}

static bool is_start_node(const struct dot_node *node)
{
    static const char *const shapes[] = {"none", "point", "plain", "plaintext"};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        if (strcasecmp(node->shape, shapes[i]) == 0)
            return true;
    return false;
}

static const struct dot_node no_start = {.slashed = "", .choices = "", .has_inline = ""};

static bool is_start_edge(const struct reader *reader, const struct dot_edge *edge)
{
    return &reader->graph.nodes.at[edge->from] == reader->start;
}

static bool find_start_edge(struct reader *reader)
{
    size_t arrows = 0;
    reader->start = &no_start;
    VEC_FOREACH (edge, &reader->graph.edges) {
        const struct dot_node *from = &reader->graph.nodes.at[edge->from];
        if (strncasecmp(from->id, "__start", strlen("__start")) != 0 &&
            !(is_start_node(from) && !*edge->label))
            continue;
        if (arrows++ && (edge->to != reader->initial || from != reader->start))
            return refuse(reader, "both %s and %s are initial; a machine has one initial state",
                          node_id(reader, reader->initial), node_id(reader, edge->to));
        reader->start = from;
        reader->initial = edge->to;
    }
    if (reader->graph.edges.len == arrows && !(arrows && *reader->graph.version))
        return refuse(reader, "the graph has no edges between states, so it is no machine; %s",
                      "write them like s0 -> s1 [label=\"open?\"]");
    return true;
}

/* With no arrow to it, the initial state is the red one, or else DroidStar's state 0. */
static bool find_initial(struct reader *reader)
{
    bool found = reader->start != &no_start, by_arrow = found;
    for (uint32_t i = 0; !by_arrow && i < reader->graph.nodes.len; i++) {
        const char *color = reader->graph.nodes.at[i].color;
        if (strcasecmp(color, "red") != 0 && strcasecmp(color, "#ff0000") != 0)
            continue;
        if (found)
            return refuse(reader,
                          "both %s and %s are red; mark the initial state with an edge like "
                          "`__start0 -> %s`",
                          node_id(reader, reader->initial), node_id(reader, i), node_id(reader, i));
        found = true;
        reader->initial = i;
    }
    for (uint32_t i = 0; !found && i < reader->graph.nodes.len; i++) {
        found = reader->dialect == DIALECT_DROIDSTAR && strcmp(node_id(reader, i), "0") == 0;
        reader->initial = i;
    }
    return found || refuse(reader, "no state is marked as initial; add the edge `__start0 -> %s`",
                           node_id(reader, reader->graph.edges.at[0].from));
}

/* Most labels decide between the dialects, so that an error names the odd label. */
static bool find_dialect(struct reader *reader)
{
    size_t typestate = 0, mealy = 0, droidstar = 0, labelled = 0;
    bool has_delta = false;
    AUTO_VEC DotMoves moves = {0};
    /* Mealy DOT has a version too, where it is unchecked. */
    bool declared = *reader->graph.callins || (*reader->graph.version && !*reader->graph.unchecked);
    VEC_FOREACH (edge, &reader->graph.edges) {
        if (is_start_edge(reader, edge) || (declared && typestate))
            continue;
        labelled += *edge->label != '\0';
        typestate += dot_label_typestate(edge, true, &moves);
        mealy += dot_label_mealy(edge, &moves);
        if (dot_label_droidstar(edge, &moves)) {
            droidstar++;
            has_delta |= VEC_LAST(&moves).input == SYM_WAIT;
        }
        moves.len = 0;
    }
    if (!declared && has_delta && droidstar > MAX(typestate, mealy))
        reader->dialect = DIALECT_DROIDSTAR;
    else if (mealy > typestate && !(declared && typestate))
        reader->dialect = DIALECT_MEALY;
    if (declared || typestate || mealy || has_delta || !labelled)
        return true;
    return refuse(reader,
                  "the edges have inputs but no outputs, as in a DFA or a Moore machine; %s",
                  "label them CALLIN? and CALLBACK!, or INPUT/OUTPUT for a Mealy machine");
}

/* The initial state changes places with the first node. */
static uint32_t state_of(const struct reader *reader, uint32_t node)
{
    if (node == reader->initial)
        return 0;
    return node ? node : reader->initial;
}

static bool is_numbered(const char *name)
{
    const char *digits = name + (*name && strchr("sSqQ", *name));
    return !*name || (*digits && !digits[strspn(digits, "0123456789")]);
}

static Sym first_line(const char *label)
{
    CLEANUP(strvec_free) StrVec lines = {0};
    dot_text_lines(label, false, &lines);
    return lines.len ? dot_text_decode(lines.at[0], strlen(lines.at[0])) : SYM_NONE;
}

static Sym state_name(const struct reader *reader, const struct dot_node *node)
{
    Sym name = first_line(*node->label && strcmp(node->label, "\\N") != 0 ? node->label : node->id);
    bool given = *reader->graph.version && strcmp(sym_name(name), node->id) != 0;
    return given || !is_numbered(sym_name(name)) ? name : SYM_NONE;
}

static bool check_length(struct reader *reader, Sym name)
{
    return strlen(sym_name(name)) <= 2 * (size_t)CAP_NAME_BYTES + 1 ||
           refuse(reader, "the name `%.40s...` is over the limit of %d bytes", sym_name(name),
                  CAP_NAME_BYTES);
}

static bool add_callin(struct reader *reader, Sym callin)
{
    if (callin == SYM_WAIT || hash_get(&reader->callins, callin))
        return true;
    hash_put(&reader->callins, callin, 1);
    VEC_PUSH(&reader->typestate->callins, callin);
    if (reader->callins.len > CAP_INPUTS)
        return refuse(reader, "the model is over the limit of %d callins", CAP_INPUTS);
    return check_length(reader, callin);
}

static bool add_callins(struct reader *reader, const SymVec *callins)
{
    VEC_FOREACH (callin, callins)
        if (!add_callin(reader, *callin))
            return false;
    return true;
}

static bool add_output(struct reader *reader, Sym output)
{
    hash_put(&reader->outputs, output, 1);
    if (reader->outputs.len > CAP_OUTPUTS)
        return refuse(reader, "the model is over the limit of %d callbacks and results",
                      CAP_OUTPUTS);
    return check_length(reader, output);
}

static bool add_states(struct reader *reader)
{
    AUTO_VEC SymVec names = {0};
    dot_text_read_list(reader->graph.callins, &names);
    bool ok = add_callins(reader, &names);
    names.len = 0;
    dot_text_read_list(reader->start->slashed, &names);
    VEC_FOREACH (name, &names)
        hash_put(&reader->slashed, dot_write_mealy_name(*name), *name);
    for (uint32_t i = 0; i < reader->graph.nodes.len; i++) {
        const struct dot_node *node = &reader->graph.nodes.at[state_of(reader, i)];
        typestate_add_state(reader->typestate, state_name(reader, node));
        struct state *state = &reader->typestate->states.at[i];
        dot_text_read_list(node->outside, &state->outside);
        dot_text_read_list(node->fails, &state->fails);
        VEC_FOREACH (callin, &state->fails)
            symvec_add(&state->outside, *callin);
        dot_text_read_list(node->crashes, &state->crashes);
        dot_text_read_list(node->blocks, &state->blocks);
        state->callback_first = strcasecmp(node->callback_first, "true") == 0;
        ok = ok && add_callins(reader, &state->outside) && add_callins(reader, &state->crashes) &&
             add_callins(reader, &state->blocks);
    }
    return ok;
}

static bool refuse_second_edge(struct reader *reader, const struct dot_edge *edge, Sym symbol)
{
    return refuse(reader,
                  "state %s has two edges for `%s`, so the machine is not deterministic; keep one",
                  node_id(reader, edge->from), sym_name(symbol));
}

static struct edge edge_of(struct dot_move move, uint32_t to)
{
    if (move.input != SYM_WAIT)
        return (struct edge){EDGE_CALLIN, move.input, move.named ? move.output : SYM_NONE, to,
                             move.inlined};
    return move.named ? (struct edge){EDGE_CALLBACK, move.output, .to = to}
                      : (struct edge){EDGE_WAIT, SYM_WAIT, .to = to};
}

static bool add_move(struct reader *reader, const struct dot_edge *edge, struct dot_move move)
{
    enum {
        ALLOWED = 1,
        REFUSED
    };
    if (!add_callin(reader, move.input) || (move.named && !add_output(reader, move.output)))
        return false;
    uint32_t from = state_of(reader, edge->from);
    struct state *state = &reader->typestate->states.at[from];
    bool refused = !move.named && sym_ends_run(move.output);
    uint32_t before = hash_get(&reader->moves, hash_pair(from, move.input));
    hash_put(&reader->moves, hash_pair(from, move.input), refused ? REFUSED : ALLOWED);
    if (before && (before == REFUSED) != refused)
        return refuse_second_edge(reader, edge, move.input);
    if (refused) {
        if (move.output == SYM_OUTSIDE)
            symvec_add(&state->outside, move.input);
        else if (move.input == SYM_WAIT)
            symvec_add(&state->crashes, SYM_WAIT); /* a wait has no other way to fail */
        return true;
    }
    struct edge added = edge_of(move, state_of(reader, edge->to));
    bool may_choose = reader->dialect != DIALECT_MEALY || *reader->start->choices;
    for (size_t i = 0; before && i < state->edges.len; i++) {
        const struct edge *old = &state->edges.at[i];
        if (old->kind != added.kind || old->symbol != added.symbol)
            continue;
        if (edge_same_label(old, &added) && old->to == added.to)
            return true;
        if (edge_same_label(old, &added) || !may_choose)
            return refuse_second_edge(reader, edge, added.symbol);
    }
    typestate_add_edge(reader->typestate, from, added);
    return true;
}

static Sym with_slashes(const struct reader *reader, Sym symbol)
{
    Sym name = hash_get(&reader->slashed, symbol);
    return name ? name : symbol;
}

static bool read_label(const struct reader *reader, const struct dot_edge *edge, DotMoves *moves)
{
    if (reader->dialect == DIALECT_MEALY)
        return dot_label_mealy(edge, moves);
    if (reader->dialect == DIALECT_DROIDSTAR)
        return dot_label_droidstar(edge, moves);
    /* In version 1, or with no version, a word that ends in `!` after a callin is its result. */
    const char *version = reader->graph.version;
    return dot_label_typestate(edge, *version && strcmp(version, "1") != 0, moves);
}

static bool add_edge(struct reader *reader, const struct dot_edge *edge, DotMoves *moves)
{
    const char *from = node_id(reader, edge->from), *to = node_id(reader, edge->to);
    static const char *const forms[] = {[DIALECT_TYPESTATE] = "CALLIN?, CALLBACK! or wait",
                                        [DIALECT_MEALY] = "INPUT/OUTPUT",
                                        [DIALECT_DROIDSTAR] =
                                            "CALLIN, delta_CALLBACK or delta_beta"};
    const char *form = forms[reader->dialect];
    if (!*edge->label)
        return refuse(reader, "the edge %s -> %s has no label; write %s", from, to, form);
    if (!read_label(reader, edge, moves))
        return refuse(reader, "the edge %s -> %s has the label \"%.80s\"; write %s", from, to,
                      edge->label, form);
    VEC_FOREACH (move, moves) {
        move->input = with_slashes(reader, move->input);
        move->output = with_slashes(reader, move->output);
        if (*reader->start->has_inline && move->input != SYM_WAIT && move->named) {
            struct edge split = edge_of_answer(move->input, move->output, 0);
            *move = (struct dot_move){move->input, split.result ? split.result : SYM_OK,
                                      split.result, split.inlined};
        }
        if (move->input == SYM_WAIT || move->inlined)
            reader->typestate->synchronous = false;
        if (!add_move(reader, edge, *move))
            return false;
    }
    return true;
}

static bool add_edges(struct reader *reader)
{
    AUTO_VEC DotMoves moves = {0};
    bool ok = true;
    reader->typestate->synchronous =
        reader->dialect == DIALECT_MEALY || strcasecmp(reader->graph.synchronous, "true") == 0;
    VEC_FOREACH (edge, &reader->graph.edges) {
        moves.len = 0;
        ok = ok && (is_start_edge(reader, edge) || add_edge(reader, edge, &moves));
    }
    /* DroidStar writes every quiet wait, so one that is missing was not allowed by its purpose. */
    for (uint32_t i = 0; reader->dialect == DIALECT_DROIDSTAR && i < reader->graph.nodes.len; i++)
        if (!hash_get(&reader->moves, hash_pair(i, SYM_WAIT)))
            symvec_add(&reader->typestate->states.at[i].outside, SYM_WAIT);
    return ok;
}

static bool read_run_findings(struct reader *reader, bool expectations)
{
    CLEANUP(strvec_free) StrVec lines = {0};
    dot_text_lines(expectations ? reader->graph.expectations : reader->graph.findings, false,
                   &lines);
    bool ok = true;
    VEC_FOREACH (line, &lines) {
        struct run_finding finding = {0};
        Sym *const fields[] = {&finding.kind, &finding.text, &finding.detail};
        size_t count = 0;
        for (char *rest = *line, *field; (field = strsep(&rest, "|")); count++) {
            if (count < COUNT_OF(fields))
                *fields[count] = dot_text_decode(field, strlen(field));
            else
                VEC_PUSH(&finding.trace, dot_text_decode(field, strlen(field)));
        }
        if (expectations)
            VEC_PUSH(&reader->typestate->expectations, finding);
        else
            VEC_PUSH(&reader->typestate->run_findings, finding);
        ok = ok && ((finding.kind && finding.text) ||
                    refuse(reader, "the line \"%.80s\" is not KIND|TEXT|DETAIL|INPUT...; remove it",
                           *line));
    }
    return ok;
}

/* Other tools may use the same attributes for other ends, so they count only in our own files. */
static bool read_guarantee(struct reader *reader)
{
    const struct dot_graph *graph = &reader->graph;
    struct guarantee *guarantee = &reader->typestate->guarantee;
    uint64_t number;
    if (!*graph->version)
        return true;
    if (!text_to_count(graph->version, DOT_FORMAT_VERSION, &number))
        return refuse(reader,
                      "the file is in format %.20s, from a newer callstar; upgrade this one",
                      graph->version);
    if (*graph->system)
        guarantee->system = xstrdup(sym_name(first_line(graph->system)));
    reader->typestate->unchecked = strcasecmp(graph->unchecked, "true") == 0;
    if (!reader->typestate->unchecked && text_to_count(graph->bound, UINT32_MAX, &number))
        guarantee->bound = (uint32_t)number;
    if (text_to_count(graph->bound_needed, UINT32_MAX, &number))
        guarantee->bound_needed = (uint32_t)number;
    CLEANUP(strvec_free) StrVec lines = {0};
    dot_text_lines(graph->purpose, false, &lines);
    VEC_FOREACH (line, &lines)
        strvec_push(&guarantee->lines, sym_name(dot_text_decode(*line, strlen(*line))));
    VEC_FOREACH (line, &guarantee->lines)
        reader->typestate->has_clock |= strncasecmp(*line, "clock ", strlen("clock ")) == 0;
    if (!read_run_findings(reader, false) || !read_run_findings(reader, true))
        return false;
    return !*graph->timeout ||
           duration_parse(graph->timeout, &guarantee->timeout_ms, reader->error) ||
           refuse(reader, "timeout: %s", reader->error->message);
}

/* Tools leave names such as `g` or a whole path on a graph; the file's is better than those. */
static struct typestate *named_typestate(const struct reader *reader)
{
    const char *name = reader->graph.name;
    bool meaningful = strlen(name) > 1 && *name != '%' && !strchr(name, '/') &&
                      !text_starts_with(name, "_anonymous");
    if (meaningful || *reader->graph.version)
        return typestate_new(sym_name(first_line(name)));
    const char *base = paths_base(reader->file), *dot = strrchr(base, '.');
    AUTO_FREE char *stem = xstrndup(base, dot && dot > base ? (size_t)(dot - base) : SIZE_MAX);
    return typestate_new(stem);
}

static bool read_graph(struct reader *reader)
{
    if (!find_start_edge(reader) || !find_dialect(reader) || !find_initial(reader))
        return false;
    reader->typestate = named_typestate(reader);
    if (!read_guarantee(reader) || !add_states(reader) || !add_edges(reader))
        return false;
    walk_trim(reader->typestate);
    return reader->typestate->states.len <= CAP_STATES ||
           refuse(reader, "%zu states are over the limit of %d", reader->typestate->states.len,
                  CAP_STATES);
}

struct typestate *dot_read_bytes(const char *name, const char *bytes, size_t len,
                                 struct error *error)
{
    AUTO_FREE char *text = textfile_decode(name, bytes, len, error);
    struct reader reader = {.file = name, .error = error};
    if (!text || !dot_graph_parse(&reader.graph, name, text, error) || !read_graph(&reader)) {
        typestate_free(reader.typestate);
        reader.typestate = NULL;
    }
    dot_graph_free(&reader.graph);
    hash_free(&reader.callins);
    hash_free(&reader.outputs);
    hash_free(&reader.slashed);
    hash_free(&reader.moves);
    return reader.typestate;
}

struct typestate *dot_read_file(const char *path, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    if (!file_read(path, CAP_FILE_BYTES, &bytes, error))
        return NULL;
    return dot_read_bytes(path, bytes.at, bytes.len, error);
}
