#include "format/json.h"

#include <jansson.h>

#include "base/text.h"
#include "format/prose.h"
#include "model/findings.h"
#include "model/overview.h"
#include "model/races.h"
#include "model/state_names.h"
#include "model/walk.h"

enum {
    FORMAT_VERSION = 1
};

/* JSON has no way to hold bytes that are not UTF-8, so those are spelled out. */
static json_t *text(const char *value)
{
    json_t *string = value ? json_string(value) : json_null();
    if (!string) {
        AUTO_FREE char *clean = text_clean_lines(value);
        string = json_string(clean);
    }
    return string;
}

static void put_text(json_t *object, const char *key, const char *value)
{
    json_object_set_new(object, key, text(value));
}

static void put_name(json_t *object, const char *key, Sym name)
{
    if (name)
        put_text(object, key, sym_name(name));
}

static void put_count(json_t *object, const char *key, uint64_t count)
{
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

static json_t *put_array(json_t *object, const char *key)
{
    json_t *array = json_array();
    json_object_set_new(object, key, array);
    return array;
}

static json_t *append_object(json_t *array)
{
    json_t *object = json_object();
    json_array_append_new(array, object);
    return object;
}

static void put_names(json_t *object, const char *key, const SymVec *names)
{
    json_t *array = put_array(object, key);
    VEC_FOREACH (name, names)
        json_array_append_new(array, text(sym_name(*name)));
}

static void put_lines(json_t *object, const char *key, const StrVec *lines)
{
    json_t *array = put_array(object, key);
    VEC_FOREACH (line, lines)
        json_array_append_new(array, text(*line));
}

/* In ASCII, so that no control character reaches a terminal that shows the file. */
static void finish(struct strbuf *out, json_t *root)
{
    AUTO_FREE char *dump =
        json_dumps(root, JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9));
    strbuf_addf(out, "%s\n", dump);
    json_decref(root);
}

static void put_states(json_t *root, const struct typestate *typestate)
{
    static const char *const kinds[] = {
        [EDGE_CALLIN] = "callin", [EDGE_CALLBACK] = "callback", [EDGE_WAIT] = "wait"};
    json_t *states = put_array(root, "states"), *edges = put_array(root, "transitions");
    for (uint32_t i = 0; i < typestate->states.len; i++) {
        const struct state *state = &typestate->states.at[i];
        json_t *object = append_object(states);
        put_name(object, "id", sym_format("s%u", i));
        put_name(object, "name", typestate_state_name(typestate, i));
        AUTO_VEC SymVec errors = {0};
        VEC_FOREACH (callin, &typestate->callins)
            if (!typestate_find_edge(typestate, i, EDGE_CALLIN, *callin) &&
                resting_refusal(state, *callin) == MOVE_REFUSED)
                VEC_PUSH(&errors, *callin);
        put_names(object, "errors", &errors);
        put_names(object, "crashes", &state->crashes);
        if (state->blocks.len)
            put_names(object, "blocks", &state->blocks);
        put_names(object, "outside", &state->outside);
        if (state->fails.len)
            put_names(object, "fails", &state->fails);
        if (state->callback_first)
            json_object_set_new(object, "callback_first", json_true());
        VEC_FOREACH (edge, &state->edges) {
            object = append_object(edges);
            put_name(object, "from", sym_format("s%u", i));
            put_name(object, "to", sym_format("s%u", edge->to));
            put_text(object, "kind", kinds[edge->kind]);
            put_name(object, "symbol", edge->symbol);
            put_name(object, "result", edge->result);
            AUTO_VEC SymVec inlined = edge_inlined(edge);
            if (inlined.len)
                put_names(object, "inline", &inlined);
        }
    }
}

static json_t *guarantee_of(const struct guarantee *guarantee)
{
    if (!guarantee->bound)
        return json_null();
    json_t *object = json_pack("{so}", "system", text(guarantee->system));
    put_count(object, "bound", guarantee->bound);
    put_count(object, "bound_needed", guarantee->bound_needed);
    put_count(object, "timeout_ms", guarantee->timeout_ms);
    put_lines(object, "lines", &guarantee->lines);
    return object;
}

static void put_findings(json_t *root, const struct typestate *typestate, const char *trace_key)
{
    json_t *array = put_array(root, "findings");
    CLEANUP(findings_free) Findings findings = findings_of(typestate);
    VEC_FOREACH (finding, &findings) {
        json_t *object = append_object(array);
        put_name(object, "kind", finding->kind);
        put_name(object, "text", finding->text);
        put_name(object, "detail", finding->detail);
        put_name(object, "expect", finding->guard);
        put_names(object, trace_key, &finding->trace);
    }
    array = put_array(root, "expectations");
    VEC_FOREACH (verdict, &typestate->expectations) {
        json_t *object = append_object(array);
        put_name(object, "line", verdict->text);
        json_object_set_new(object, "holds", json_boolean(!overview_is_broken(verdict)));
        if (overview_is_broken(verdict))
            put_names(object, "trace", &verdict->trace);
    }
}

void json_write_typestate(struct strbuf *out, const struct typestate *typestate)
{
    json_t *root = json_object();
    if (typestate->unchecked)
        json_object_set_new(root, "unchecked", json_true());
    put_count(root, "version", FORMAT_VERSION);
    put_name(root, "unconfirmed", prose_unconfirmed(typestate));
    put_text(root, "name", typestate->name);
    json_object_set_new(root, "guarantee", guarantee_of(&typestate->guarantee));
    json_object_set_new(root, "synchronous", json_boolean(typestate->synchronous));
    AUTO_VEC SymVec callbacks = walk_callbacks(typestate);
    put_names(root, "callins", &typestate->callins);
    put_names(root, "callbacks", &callbacks);
    put_text(root, "initial", "s0");
    struct typestate *named = state_names_give(typestate);
    put_states(root, named);
    typestate_free(named);
    put_findings(root, typestate, "query");
    finish(out, root);
}

static void put_races(json_t *root, const struct typestate *typestate)
{
    json_t *array = put_array(root, "races");
    CLEANUP(races_free) Races races = races_of(typestate);
    VEC_FOREACH (race, &races) {
        json_t *object = append_object(array);
        put_name(object, "first", race->first);
        put_name(object, "second", race->second);
        put_names(object, "lost", &race->lost);
        json_t *changed = race->changed.len ? put_array(object, "changed") : NULL;
        VEC_FOREACH (callback, &race->changed) {
            json_t *pair = append_object(changed);
            put_name(pair, "expected", callback->expected);
            put_name(pair, "actual", callback->actual);
        }
        json_object_set_new(object, "refused", json_boolean(race->answer != MOVE_ALLOWED));
        put_names(object, "trace", &race->trace);
    }
}

static void put_traces(json_t *root, const struct advice *advice)
{
    if (advice->kind == ADVICE_CONFLICT)
        put_count(root, "differs_at", advice->differs_at);
    json_t *traces = put_array(root, "traces");
    VEC_FOREACH (trace, &advice->traces) {
        json_t *object = append_object(traces);
        put_count(object, "count", trace->count);
        put_count(object, "run", trace->run);
        json_t *steps = put_array(object, "steps");
        VEC_FOREACH (step, &trace->steps) {
            json_t *entry = append_object(steps);
            put_name(entry, "input", step->input);
            put_name(entry, "variant", step->variant);
            put_name(entry, "answer", step->answer);
            put_name(entry, "note", step->note);
        }
    }
}

static void put_advice(json_t *root, const struct advice *advice)
{
    put_text(root, "summary", advice->summary);
    json_t *suggestions = put_array(root, "suggestions");
    VEC_FOREACH (suggestion, &advice->suggestions) {
        json_t *object = append_object(suggestions);
        put_lines(object, "lines", &suggestion->lines);
        put_text(object, "why", suggestion->why);
        put_count(object, "keeps", suggestion->keeps);
    }
}

static json_t *report_of(const struct report *report, const char *message)
{
    static const char *const results[] = {
        [RESULT_INTERRUPTED] = "interrupted",
        [RESULT_LEARNED] = "learned",
        [RESULT_NONDETERMINISTIC] = "nondeterministic",
        [RESULT_NOT_REGULAR] = "not-regular",
        [RESULT_LIMIT] = "limit",
        [RESULT_LINK_FAILED] = "link-failed",
        [RESULT_BAD_INPUT] = "bad-input",
    };
    json_t *root = json_object();
    put_count(root, "version", FORMAT_VERSION);
    put_text(root, "result", results[report->result]);
    put_name(root, "unconfirmed", report->learned ? prose_unconfirmed(report->learned) : SYM_NONE);
    put_count(root, "states", report->states);
    put_count(root, "queries", report->queries);
    put_count(root, "runs", report->runs);
    put_count(root, "steps", report->steps);
    put_count(root, "timeouts", report->timeouts);
    put_count(root, "equivalence_queries", report->equivalence_queries);
    put_count(root, "bound", report->bound);
    put_count(root, "bound_needed", report->bound_needed);
    put_count(root, "reused", report->reused);
    put_count(root, "outvoted", report->outvoted);
    put_count(root, "probes", report->probes);
    put_count(root, "crashes", report->crashes);
    put_count(root, "restarts", report->restarts);
    put_count(root, "timeout_ms", report->timeout_ms);
    put_count(root, "slowest_callback_ms", report->slowest_callback_ms);
    json_object_set_new(root, "seconds", json_real((double)(int64_t)(report->seconds * 1e6) / 1e6));
    if (message)
        put_text(root, "message", message);
    if (report->advice || report->hint)
        put_advice(root, report->advice ? report->advice : report->hint);
    if (report->advice)
        put_traces(root, report->advice);
    if (report->learned) {
        put_count(root, "resting_states", resting_count(report->learned));
        put_findings(root, report->learned, "trace");
        put_races(root, report->learned);
    }
    return root;
}

void json_write_report(struct strbuf *out, const struct report *report, const char *message,
                       const struct differences *differences)
{
    json_t *root = report ? report_of(report, message)
                          : json_pack("{siss}", "version", FORMAT_VERSION, "result", "compared");
    const struct typestate *learned = report ? report->learned : NULL;
    if (learned && overview_has_broken(learned))
        put_text(root, "verdict", "broken");
    else if (differences)
        put_text(root, "verdict", differences->worded.len ? "different" : "same");
    else if (learned && learned->expectations.len)
        put_text(root, "verdict", "holds");
    json_t *array = differences ? put_array(root, "differences") : NULL;
    for (size_t i = 0; differences && i < differences->worded.len; i++) {
        json_t *object = append_object(array);
        put_name(object, "text", differences->worded.at[i].text);
        put_names(object, "trace", &differences->worded.at[i].trace);
        put_count(object, "states", differences->worded.at[i].states);
    }
    finish(out, root);
}
