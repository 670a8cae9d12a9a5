#include "link/simulator.h"

#include "base/hash.h"
#include "base/paths.h"
#include "base/percent.h"
#include "base/rng.h"
#include "model/walk.h"

struct model_answer {
    Sym answer;
    uint32_t to;
    uint32_t other; /* the next outcome of the same state and step, or 0 */
    const char *detail;
    SymVec inlined;
};

struct listed_callback {
    Sym name;
    const char *mark;
};

struct simulator {
    struct signature signature;
    VEC(uint32_t) columns; /* by a step's symbol: its column in the table plus 1, or 0 */
    size_t width;
    uint32_t *table;                   /* by state and column: the first outcome, or 0 */
    VEC(struct model_answer) outcomes; /* from 1 */
    uint32_t state;
    struct rng rng;
    SymVec steps;
    VEC(bool) callback_first; /* by state */
    /* The callbacks that callins have listed in this run, which the waits report first. */
    VEC(struct listed_callback) queue;
    size_t reported; /* how many of them have been */
};

static void add_column(struct simulator *simulator, Sym step)
{
    while (simulator->columns.len <= step)
        VEC_PUSH(&simulator->columns, 0);
    simulator->columns.at[step] = (uint32_t)++simulator->width;
}

static void spell_callback(struct strbuf *detail, const char *key, Sym name)
{
    CLEANUP(strbuf_free) struct strbuf callback = {0};
    percent_encode(&callback, sym_name(name));
    strbuf_join(detail, " ", key);
    percent_encode(detail, callback.at);
}

/* The rest of a callin's `ok`, or NULL. */
static const char *spell_detail(Sym result, const SymVec *inlined)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    if (result) {
        strbuf_add(&text, RUN_KEY_RESULT "=");
        percent_encode(&text, sym_name(result));
    }
    VEC_FOREACH (name, inlined)
        spell_callback(&text, RUN_KEY_INLINE "=", *name);
    return text.len ? sym_name(sym_intern(text.at)) : NULL;
}

static void add_outcome(struct simulator *simulator, uint32_t *cell, struct model_answer outcome)
{
    outcome.other = *cell;
    *cell = (uint32_t)simulator->outcomes.len;
    VEC_PUSH(&simulator->outcomes, outcome);
}

static void add_errors(struct simulator *simulator, const SymVec *inputs, const char *detail,
                       uint32_t *row, const struct hash_map *callins)
{
    VEC_FOREACH (input, inputs) {
        uint32_t *cell = &row[hash_get(callins, *input)];
        if (!*cell)
            add_outcome(simulator, cell,
                        (struct model_answer){.answer = SYM_ERR, .detail = detail});
    }
}

/* Column 0 is the wait's, and `callins` gives each callin's. */
static void add_state(struct simulator *simulator, const struct state *state, uint32_t *row,
                      const struct hash_map *callins)
{
    VEC_FOREACH (edge, &state->edges) {
        struct model_answer outcome = {.answer = SYM_QUIET, .to = edge->to};
        uint32_t column = 0;
        if (edge->kind == EDGE_CALLIN) {
            column = hash_get(callins, edge->symbol);
            outcome.answer = SYM_OK;
            outcome.inlined = edge_inlined(edge);
            outcome.detail = spell_detail(edge->result, &outcome.inlined);
        } else if (edge->kind == EDGE_CALLBACK) {
            outcome.answer = edge->symbol;
        }
        add_outcome(simulator, &row[column], outcome);
    }
    VEC_PUSH(&simulator->callback_first, state->callback_first);
    simulator->signature.tells_order |= state->callback_first;
    simulator->signature.tells_inline |= state->callback_first;
    add_errors(simulator, &state->crashes, RUN_CRASH, row, callins);
    add_errors(simulator, &state->blocks, RUN_BLOCKS, row, callins);
}

struct simulator *simulator_new(const struct typestate *typestate, const char *file, uint64_t seed)
{
    struct simulator *simulator = xcalloc(1, sizeof *simulator);
    struct signature *signature = &simulator->signature;
    simulator->rng.state = seed;
    signature->system = xasprintf("a simulation of %s", paths_base(file));
    signature->synchronous = typestate->synchronous;
    signature->tells_inline = typestate_has_inline(typestate);
    signature->callbacks = walk_callbacks(typestate);

    CLEANUP(hash_free) struct hash_map callins = {0};
    add_column(simulator, SYM_WAIT);
    VEC_FOREACH (callin, &typestate->callins) {
        signature_add_callin(signature, *callin, NULL);
        hash_put(&callins, *callin, (uint32_t)simulator->width);
        add_column(simulator, VEC_LAST(&signature->callins).steps.at[0]);
    }
    simulator->table = xcalloc(MAX(typestate->states.len, 1) * simulator->width, sizeof(uint32_t));
    VEC_PUSH(&simulator->outcomes, (struct model_answer){0});
    for (size_t i = 0; i < typestate->states.len; i++)
        add_state(simulator, &typestate->states.at[i], &simulator->table[i * simulator->width],
                  &callins);
    return simulator;
}

void simulator_free(struct simulator *simulator)
{
    signature_free(&simulator->signature);
    VEC_FREE(&simulator->columns);
    VEC_FOREACH (outcome, &simulator->outcomes)
        VEC_FREE(&outcome->inlined);
    VEC_FREE(&simulator->outcomes);
    VEC_FREE(&simulator->callback_first);
    VEC_FREE(&simulator->queue);
    VEC_FREE(&simulator->steps);
    free(simulator->table);
    free(simulator);
}

const struct signature *simulator_signature(const struct simulator *simulator)
{
    return &simulator->signature;
}

void simulator_reset(struct simulator *simulator)
{
    simulator->state = 0;
    simulator->queue.len = simulator->reported = 0;
}

/* Takes one of the present state's answers in this column. */
static inline Sym take_answer(struct simulator *simulator, size_t column, const char **detail)
{
    uint32_t first = simulator->table[simulator->state * simulator->width + column];
    if (!first)
        return column ? SYM_ERR : SYM_QUIET;

    const struct model_answer *outcomes = simulator->outcomes.at, *chosen = &outcomes[first];
    size_t seen = 1;
    for (uint32_t other = chosen->other; other; other = outcomes[other].other)
        if (rng_below(&simulator->rng, ++seen) == 0)
            chosen = &outcomes[other];
    simulator->state = chosen->to;
    VEC_FOREACH (callback, &chosen->inlined)
        VEC_PUSH(&simulator->queue, (struct listed_callback){*callback, RUN_KEY_INLINE "=1"});
    *detail = chosen->detail;
    return chosen->answer;
}

/* Lets the callbacks come that no callin can get in before, and then makes the callin. */
static Sym take_overtaken_answer(struct simulator *simulator, size_t column, const char **detail)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    for (size_t left = simulator->callback_first.len;
         left-- && simulator->callback_first.at[simulator->state];) {
        Sym callback = take_answer(simulator, 0, detail);
        if (callback == SYM_QUIET)
            break;
        spell_callback(&text, RUN_KEY_BEFORE "=", callback);
        VEC_PUSH(&simulator->queue, (struct listed_callback){callback, RUN_KEY_BEFORE "=1"});
    }
    Sym answer = take_answer(simulator, column, detail);
    /* The mark of a crash or a block has to stay the first word. */
    Sym whole =
        sym_format("%s%s%s", *detail ? *detail : "", *detail ? " " : "", strbuf_text(&text));
    *detail = sym_name(whole);
    return answer;
}

inline Sym simulator_step(struct simulator *simulator, Sym step, const char **detail)
{
    *detail = NULL;
    uint32_t column = step < simulator->columns.len ? simulator->columns.at[step] : 0;
    if (!column)
        return SYM_NONE;
    if (step == SYM_WAIT && simulator->reported < simulator->queue.len) {
        *detail = simulator->queue.at[simulator->reported].mark;
        return simulator->queue.at[simulator->reported++].name;
    }
    if (step != SYM_WAIT && simulator->signature.tells_order &&
        simulator->callback_first.at[simulator->state])
        return take_overtaken_answer(simulator, column - 1, detail);
    return take_answer(simulator, column - 1, detail);
}

void simulator_run(struct simulator *simulator, const struct run_request *request,
                   struct run_draft *draft)
{
    SymVec *steps = &simulator->steps;
    Sym answer = SYM_OK;
    simulator_reset(simulator);
    do {
        steps->len = 0;
        request->script(request->data, draft, steps);
        VEC_FOREACH (step, steps) {
            const char *detail;
            answer = simulator_step(simulator, *step, &detail);
            answer = answer ? answer : SYM_ERR;
            run_draft_add(draft, *step, answer, answer == SYM_QUIET ? request->timeout_ms : 0,
                          detail);
            if (answer == SYM_ERR)
                break;
        }
    } while (steps->len && (answer != SYM_ERR || request->continues_after_err));
}
