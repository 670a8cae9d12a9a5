#include "model/findings.h"

#include "base/hash.h"
#include "model/compare.h"

struct incoming {
    uint32_t from;
    const struct edge *edge;
};

typedef VEC(struct incoming) Incoming;
typedef VEC(uint32_t) States;

struct survey {
    const struct typestate *typestate;
    Findings findings;
    struct walk all;
    struct walk early; /* the ways on which no callback has come */
    Incoming *into;    /* for each state */
    bool *late;        /* some way to the state has a callback on it */
};

static const struct state *state_at(const struct survey *survey, uint32_t state)
{
    return &survey->typestate->states.at[state];
}

static bool is_not_callback(const struct edge *edge)
{
    return edge->kind != EDGE_CALLBACK;
}

static void mark(bool *marks, States *marked, uint32_t state)
{
    if (!marks[state])
        VEC_PUSH(marked, state);
    marks[state] = true;
}

/* Marks the states from which a marked one can be reached, perhaps by waiting alone. */
static void mark_backwards(const struct survey *survey, bool *marks, States *marked, bool waiting)
{
    for (size_t i = 0; marked->at && i < marked->len; i++)
        VEC_FOREACH (in, &survey->into[marked->at[i]])
            if (!waiting || in->edge->kind != EDGE_CALLIN)
                mark(marks, marked, in->from);
}

static struct survey begin_survey(const struct typestate *typestate)
{
    struct survey survey = {
        .typestate = typestate,
        .all = walk_search(typestate, NULL),
        .early = walk_search(typestate, is_not_callback),
        .into = xcalloc(typestate->states.len + 1, sizeof(Incoming)),
        .late = xcalloc(typestate->states.len + 1, sizeof(bool)),
    };
    States late = {0};
    VEC_FOREACH (from, &survey.all.order) {
        VEC_FOREACH (edge, &state_at(&survey, *from)->edges) {
            VEC_PUSH(&survey.into[edge->to], (struct incoming){*from, edge});
            if (edge->kind == EDGE_CALLBACK)
                mark(survey.late, &late, edge->to);
        }
    }
    for (size_t i = 0; i < late.len; i++)
        VEC_FOREACH (edge, &state_at(&survey, late.at[i])->edges)
            mark(survey.late, &late, edge->to);
    VEC_FREE(&late);
    return survey;
}

static bool is_wanted(const struct survey *survey, enum finding_kind kind, Sym input)
{
    size_t count = 0;
    VEC_FOREACH (finding, &survey->findings) {
        if (finding->kind == kind && finding->input == input && input != SYM_WAIT)
            return false;
        count += finding->kind == kind;
    }
    return count < FINDINGS_MOST;
}

static struct finding *add(struct survey *survey, enum finding_kind kind, const struct walk *walk,
                           uint32_t state, Sym input)
{
    struct finding finding = {kind, walk_path(walk, state), state, input, SYM_NONE, {0}};
    VEC_PUSH(&finding.witness, input);
    VEC_PUSH(&survey->findings, finding);
    return &VEC_LAST(&survey->findings);
}

/* A wait that only lifts a restriction of the purpose says nothing about the class. */
static void find_time(struct survey *survey)
{
    const struct typestate *typestate = survey->typestate;
    VEC_FOREACH (state, &survey->all.order) {
        const struct edge *wait = typestate_find_edge(typestate, *state, EDGE_WAIT, SYM_NONE);
        if (!wait || !is_wanted(survey, FINDING_TIME, SYM_WAIT))
            continue;
        struct comparison comparison = {.side = {typestate, typestate},
                                        .start = {*state, wait->to},
                                        .most = 1,
                                        .skip_outside = true};
        compare_run(&comparison);
        VEC_FOREACH (difference, &comparison.differences) {
            SymVec *witness = &add(survey, FINDING_TIME, &survey->all, *state, SYM_WAIT)->witness;
            VEC_FOREACH (edge, &difference->path)
                VEC_PUSH(witness, walk_input(edge));
            VEC_PUSH(witness, difference->input);
        }
        compare_free(&comparison);
    }
}

/* The states from which a callback can still come, counting what the purpose left untried. */
static bool *find_living(const struct survey *survey, bool untried_may_live)
{
    bool *living = xcalloc(survey->typestate->states.len + 1, sizeof *living);
    States marked = {0};
    VEC_FOREACH (state, &survey->all.order)
        if (typestate_find_edge(survey->typestate, *state, EDGE_CALLBACK, SYM_NONE) ||
            (untried_may_live && state_at(survey, *state)->outside.len))
            mark(living, &marked, *state);
    mark_backwards(survey, living, &marked, false);
    VEC_FREE(&marked);
    return living;
}

/* Whether the edge merely ends the object's life as it usually ends: in the state that a last
 * callback leads to, or with the callin that also ends it in other states, after callbacks, such as
 * `release`. */
static bool is_usual_end(const struct survey *survey, uint32_t from, const struct edge *edge,
                         const bool *living)
{
    VEC_FOREACH (in, &survey->into[edge->to])
        if (in->edge->kind == EDGE_CALLBACK ||
            (in->edge->symbol == edge->symbol && in->from != from && survey->late[in->from] &&
             living[in->from]))
            return true;
    return false;
}

static void find_dead(struct survey *survey)
{
    bool *living = find_living(survey, false), *may_live = find_living(survey, true);
    VEC_FOREACH (state, &survey->early.order)
        VEC_FOREACH (edge, &state_at(survey, *state)->edges)
            if (edge->kind == EDGE_CALLIN && living[*state] && !may_live[edge->to] &&
                is_wanted(survey, FINDING_DEAD, edge->symbol) &&
                !is_usual_end(survey, *state, edge, living))
                add(survey, FINDING_DEAD, &survey->early, *state, edge->symbol);
    free(living);
    free(may_live);
}

/* A callback is due in a state if it can come there by waiting alone. A callin brings it if it is
 * due after the callin and was not before. */
struct dues {
    SymVec *in;              /* for each state, the first few */
    struct hash_map brings;  /* a callin and a callback */
    struct hash_map example; /* from a callin to the first callback that it brings */
};

enum {
    MOST_DUE = 64 /* a state in which this many are due is not judged */
};

static void find_dues(const struct survey *survey, struct dues *dues)
{
    SymVec callbacks = walk_callbacks(survey->typestate);
    States *sources = xcalloc(callbacks.len + 1, sizeof *sources);
    struct hash_map numbers = {0};
    for (uint32_t i = 0; i < callbacks.len; i++)
        hash_put(&numbers, callbacks.at[i], i + 1);
    VEC_FOREACH (state, &survey->all.order)
        VEC_FOREACH (edge, &state_at(survey, *state)->edges)
            if (edge->kind == EDGE_CALLBACK)
                VEC_PUSH(&sources[hash_get(&numbers, edge->symbol) - 1], *state);
    bool *marks = xcalloc(survey->typestate->states.len + 1, sizeof *marks);
    for (size_t i = 0; i < callbacks.len; i++) {
        States *due = &sources[i];
        VEC_FOREACH (state, due)
            marks[*state] = true;
        mark_backwards(survey, marks, due, true);
        VEC_FOREACH (state, due) {
            marks[*state] = false;
            if (dues->in[*state].len < MOST_DUE)
                VEC_PUSH(&dues->in[*state], callbacks.at[i]);
        }
        VEC_FREE(due);
    }
    free(marks);
    free(sources);
    VEC_FREE(&callbacks);
    hash_free(&numbers);
}

static void find_brought(const struct survey *survey, struct dues *dues)
{
    VEC_FOREACH (state, &survey->all.order) {
        VEC_FOREACH (edge, &state_at(survey, *state)->edges) {
            if (edge->kind != EDGE_CALLIN || dues->in[*state].len == MOST_DUE)
                continue;
            VEC_FOREACH (callback, &dues->in[edge->to]) {
                if (symvec_find(&dues->in[*state], *callback) >= 0)
                    continue;
                hash_put(&dues->brings, hash_pair(edge->symbol, *callback), 1);
                if (!hash_get(&dues->example, edge->symbol))
                    hash_put(&dues->example, edge->symbol, *callback);
            }
        }
    }
}

/* A callin that changes nothing once the work is done, such as a late `cancel`, loses nothing. */
static bool loses_callback(const struct survey *survey, const struct dues *dues, uint32_t from,
                           const struct edge *edge)
{
    if (edge->kind != EDGE_CALLIN || !hash_get(&dues->example, edge->symbol) ||
        dues->in[edge->to].len == MOST_DUE ||
        (edge->to == from && survey->early.place[from] == UINT32_MAX))
        return false;
    VEC_FOREACH (callback, &dues->in[edge->to])
        if (hash_get(&dues->brings, hash_pair(edge->symbol, *callback)))
            return false;
    return true;
}

/* Waits for each callback that does come, and once more. */
static void add_waits(const struct survey *survey, uint32_t state, SymVec *witness)
{
    for (size_t left = survey->typestate->states.len; left; left--) {
        VEC_PUSH(witness, SYM_WAIT);
        const struct edge *next =
            typestate_find_edge(survey->typestate, state, EDGE_CALLBACK, SYM_NONE);
        if (!next || next->to == state)
            return;
        state = next->to;
    }
}

static void find_lost(struct survey *survey)
{
    size_t count = survey->typestate->states.len;
    struct dues dues = {.in = xcalloc(count + 1, sizeof(SymVec))};
    find_dues(survey, &dues);
    find_brought(survey, &dues);
    VEC_FOREACH (state, &survey->all.order) {
        VEC_FOREACH (edge, &state_at(survey, *state)->edges) {
            if (!loses_callback(survey, &dues, *state, edge) ||
                !is_wanted(survey, FINDING_LOST, edge->symbol))
                continue;
            struct finding *finding = add(survey, FINDING_LOST, &survey->all, *state, edge->symbol);
            finding->callback = hash_get(&dues.example, edge->symbol);
            add_waits(survey, edge->to, &finding->witness);
        }
    }
    for (size_t i = 0; i < count; i++)
        VEC_FREE(&dues.in[i]);
    free(dues.in);
    hash_free(&dues.brings);
    hash_free(&dues.example);
}

Findings findings_of(const struct typestate *typestate)
{
    struct survey survey = begin_survey(typestate);
    find_time(&survey);
    find_dead(&survey);
    find_lost(&survey);
    for (size_t i = 0; i < typestate->states.len; i++)
        VEC_FREE(&survey.into[i]);
    free(survey.into);
    free(survey.late);
    walk_free(&survey.all);
    walk_free(&survey.early);
    return survey.findings;
}

void findings_free(Findings *findings)
{
    VEC_FOREACH (finding, findings) {
        VEC_FREE(&finding->path);
        VEC_FREE(&finding->witness);
    }
    VEC_FREE(findings);
}
