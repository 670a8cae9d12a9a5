#include "model/findings/survey.h"

bool *survey_new_marks(const struct survey *survey)
{
    return xcalloc(survey->expanded->states.len + 1, sizeof(bool));
}

void survey_mark_backwards(const struct survey *survey, bool *marks, bool waiting)
{
    VEC(uint32_t) marked = {0};
    for (uint32_t state = 0; state < survey->expanded->states.len; state++)
        if (marks[state])
            VEC_PUSH(&marked, state);
    for (size_t i = 0; i < marked.len; i++) {
        VEC_FOREACH (in, &survey->into[marked.at[i]]) {
            if (marks[in->from] || (waiting && in->edge->kind == EDGE_CALLIN))
                continue;
            marks[in->from] = true;
            VEC_PUSH(&marked, in->from);
        }
    }
    VEC_FREE(&marked);
}

struct survey survey_begin(const struct typestate *typestate)
{
    struct survey survey = {.given = typestate,
                            .expanded = typestate_expand_inline(typestate),
                            .all = walk_search(typestate, NULL)};
    survey.into = xcalloc(survey.expanded->states.len + 1, sizeof *survey.into);
    survey.living = survey_new_marks(&survey);
    survey.may_live = survey_new_marks(&survey);
    struct walk reachable = walk_search(survey.expanded, NULL);
    VEC_FOREACH (from, &reachable.order) {
        const struct state *state = survey_state(&survey, *from);
        VEC_FOREACH (edge, &state->edges) {
            VEC_PUSH(&survey.into[edge->to], (struct survey_edge){*from, edge});
            survey.living[*from] |= edge->kind == EDGE_CALLBACK;
        }
        survey.may_live[*from] = survey.living[*from] || state->outside.len;
    }
    walk_free(&reachable);
    survey_mark_backwards(&survey, survey.living, false);
    survey_mark_backwards(&survey, survey.may_live, false);
    survey.ends = survey_new_marks(&survey);
    for (size_t i = 0; i < survey.expanded->states.len; i++)
        survey.ends[i] = !survey.may_live[i];
    survey_mark_backwards(&survey, survey.ends, true);
    return survey;
}

Findings survey_end(struct survey *survey)
{
    for (size_t i = 0; i < survey->expanded->states.len; i++)
        VEC_FREE(&survey->into[i]);
    free(survey->into);
    free(survey->living);
    free(survey->may_live);
    free(survey->ends);
    walk_free(&survey->all);
    typestate_free(survey->expanded);
    return survey->findings;
}

bool survey_is_full(const struct survey *survey, enum finding_kind kind)
{
    size_t count = 0;
    VEC_FOREACH (finding, &survey->findings)
        count += finding->kind == kind;
    return count >= FINDINGS_MOST;
}

bool survey_wants(const struct survey *survey, enum finding_kind kind, uint32_t state,
                  const struct edge *edge)
{
    VEC_FOREACH (finding, &survey->findings) {
        if (finding->kind != kind)
            continue;
        const struct edge *other =
            typestate_find_edge(survey->expanded, finding->state, EDGE_CALLIN, finding->input);
        if (finding->input == edge->symbol || (finding->state == state && other->to == edge->to))
            return false;
    }
    return !survey_is_full(survey, kind);
}

struct finding *survey_add(struct survey *survey, enum finding_kind kind, const struct walk *walk,
                           uint32_t state, Sym input)
{
    struct finding finding = {kind, walk_path(walk, state), .state = state, .input = input};
    VEC_PUSH(&finding.witness, input);
    VEC_PUSH(&survey->findings, finding);
    return &VEC_LAST(&survey->findings);
}
