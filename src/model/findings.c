#include "model/findings.h"

#include "base/hash.h"
#include "model/compare.h"
#include "model/findings/survey.h"
#include "model/findings/unanswered.h"

static bool has_no_callback(const struct edge *edge)
{
    return edge->kind != EDGE_CALLBACK && !edge->inlined;
}

/* Marks the states to which some way has a callback on it. */
static bool *find_late(const struct survey *survey)
{
    bool *late = survey_new_marks(survey);
    VEC(uint32_t) queue = {0};
    for (uint32_t state = 0; state < survey->expanded->states.len; state++) {
        VEC_FOREACH (in, &survey->into[state])
            late[state] |= in->edge->kind == EDGE_CALLBACK;
        if (late[state])
            VEC_PUSH(&queue, state);
    }
    for (size_t i = 0; i < queue.len; i++) {
        VEC_FOREACH (edge, &survey_state(survey, queue.at[i])->edges) {
            if (!late[edge->to])
                VEC_PUSH(&queue, edge->to);
            late[edge->to] = true;
        }
    }
    VEC_FREE(&queue);
    return late;
}

/* The closers are the callins that end the object's life once it is in use, as `release` does: with
 * last callbacks, after some have come, or while one is due. Each maps to the state in which it
 * does so, plus 1, or to UINT32_MAX for several. */
static struct hash_map find_closers(const struct survey *survey)
{
    struct hash_map closers = {0};
    bool *late = find_late(survey);
    VEC_FOREACH (state, &survey->all.order) {
        bool in_use = late[*state] || !walk_at_rest(survey->expanded, *state);
        VEC_FOREACH (edge, &survey_state(survey, *state)->edges) {
            bool with_callbacks = !survey->ends[*state] && survey->living[edge->to];
            bool at_once = in_use && survey->living[*state] && !survey->living[edge->to];
            if (edge->kind == EDGE_CALLIN && survey->ends[edge->to] && (with_callbacks || at_once))
                hash_put(&closers, edge->symbol,
                         hash_get(&closers, edge->symbol) ? UINT32_MAX : *state + 1);
        }
    }
    free(late);
    return closers;
}

/* Whether the edge merely ends the object's life as it usually ends: with a callin that is a closer
 * in some other state, or in the state that a last callback leads to. */
static bool is_usual_end(const struct survey *survey, const struct hash_map *closers, uint32_t from,
                         const struct edge *edge)
{
    VEC_FOREACH (in, &survey->into[edge->to])
        if (in->edge->kind == EDGE_CALLBACK)
            return true;
    uint32_t closes = hash_get(closers, edge->symbol);
    return closes && closes != from + 1;
}

static void find_dead(struct survey *survey)
{
    struct hash_map closers = find_closers(survey);
    struct walk early = walk_search(survey->given, has_no_callback);
    VEC_FOREACH (state, &early.order)
        VEC_FOREACH (edge, &survey_state(survey, *state)->edges)
            if (edge->kind == EDGE_CALLIN && survey->living[*state] &&
                !survey->may_live[edge->to] && survey_wants(survey, FINDING_DEAD, *state, edge) &&
                !is_usual_end(survey, &closers, *state, edge))
                survey_add(survey, FINDING_DEAD, &early, *state, edge->symbol);
    walk_free(&early);
    hash_free(&closers);
}

/* The inputs that crash in one state share a cause, as all do once the object is freed. */
static void find_crashes(struct survey *survey)
{
    SymVec named = {0};
    VEC_FOREACH (state, &survey->all.order) {
        if (survey_is_full(survey, FINDING_CRASH))
            break;
        SymVec crashes = {0};
        VEC_FOREACH (input, &survey_state(survey, *state)->crashes) {
            if (symvec_find(&named, *input) < 0) {
                VEC_PUSH(&crashes, *input);
                VEC_PUSH(&named, *input);
            }
        }
        if (crashes.len)
            survey_add(survey, FINDING_CRASH, &survey->all, *state, crashes.at[0])->crashes =
                crashes;
    }
    VEC_FREE(&named);
}

/* A change that is under way shows in every state that callins lead to meanwhile, and it is the
 * same change wherever the same step starts it. */
static bool has_time_finding(const struct survey *survey, uint32_t state, const bool *changing)
{
    if (state && changing[survey->all.parent[state]])
        return true;
    VEC_FOREACH (finding, &survey->findings)
        if (finding->kind == FINDING_TIME && finding->path.len &&
            VEC_LAST(&finding->path).symbol == survey->all.via[state].symbol)
            return true;
    return false;
}

/* A wait that only lifts a restriction of the purpose says nothing about the class. */
static void find_time(struct survey *survey)
{
    bool *changing = survey_new_marks(survey);
    VEC_FOREACH (state, &survey->all.order) {
        const struct edge *wait = typestate_find_edge(survey->given, *state, EDGE_WAIT, SYM_NONE);
        if (!wait || survey_is_full(survey, FINDING_TIME))
            continue;
        changing[*state] = has_time_finding(survey, *state, changing);
        if (changing[*state])
            continue;
        struct comparison comparison = {.side = {survey->given, survey->given},
                                        .start = {*state, wait->to},
                                        .most = 1,
                                        .skip_outside = true};
        compare_run(&comparison);
        VEC_FOREACH (difference, &comparison.differences) {
            struct finding *finding =
                survey_add(survey, FINDING_TIME, &survey->all, *state, SYM_WAIT);
            VEC_FOREACH (edge, &difference->path)
                VEC_PUSH(&finding->witness, walk_input(edge));
            VEC_PUSH(&finding->witness, difference->input);
            changing[*state] = true;
        }
        compare_free(&comparison);
    }
    free(changing);
}

static void add_run_findings(struct survey *survey, bool blocking)
{
    VEC_FOREACH (run, &survey->given->run_findings)
        if ((run->kind == sym_intern("blocks")) == blocking)
            VEC_PUSH(&survey->findings, (struct finding){.kind = FINDING_RUN,
                                                         .witness = symvec_copy(&run->trace),
                                                         .run_kind = run->kind,
                                                         .text = run->text,
                                                         .detail = run->detail});
}

/* What leaves a client waiting for ever comes first, since nothing else tells of it. A crash or an
 * exception at least shows where it happens. */
Findings findings_of(const struct typestate *typestate)
{
    struct survey survey = survey_begin(typestate);
    add_run_findings(&survey, true);
    unanswered_find(&survey);
    find_dead(&survey);
    find_crashes(&survey);
    add_run_findings(&survey, false);
    find_time(&survey);
    return survey_end(&survey);
}

void findings_free(Findings *findings)
{
    VEC_FOREACH (finding, findings) {
        VEC_FREE(&finding->path);
        VEC_FREE(&finding->witness);
        VEC_FREE(&finding->crashes);
    }
    VEC_FREE(findings);
}
