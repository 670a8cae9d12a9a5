/* What the rules for findings share: facts about each state, and the findings so far. */
#ifndef CALLSTAR_MODEL_FINDINGS_SURVEY_H
#define CALLSTAR_MODEL_FINDINGS_SURVEY_H

#include <stdbool.h>
#include <stdint.h>

#include "model/findings/finding.h"

struct survey_edge {
    uint32_t from;
    const struct edge *edge;
};

typedef VEC(struct survey_edge) SurveyEdges;

/* Paths are those of `given`, so that they replay. All else is about `expanded`, in which inline
 * callbacks have edges of their own, and the arrays have an entry for each of its states. */
struct survey {
    const struct typestate *given;
    struct typestate *expanded;
    struct walk all;   /* of `given` */
    SurveyEdges *into; /* the edges from reachable states */
    bool *living;      /* a callback can still come */
    bool *may_live;    /* that, or something that the purpose left untried might bring one */
    bool *ends;        /* waiting leads to a state that is not `may_live` */
    Findings findings;
};

struct survey survey_begin(const struct typestate *typestate);

/* Frees the rest of the survey, and hands over its findings. */
Findings survey_end(struct survey *survey);

static inline const struct state *survey_state(const struct survey *survey, uint32_t state)
{
    return &survey->expanded->states.at[state];
}

/* A false for each state. The caller frees it. */
bool *survey_new_marks(const struct survey *survey);

/* Also marks the states from which a marked one can be reached, perhaps by waiting alone. */
void survey_mark_backwards(const struct survey *survey, bool *marks, bool waiting);

bool survey_is_full(const struct survey *survey, enum finding_kind kind);

/* Whether a finding on this edge has room and a cause of its own. Two have the same cause if they
 * have the same callin, or if their callins lead from the same state to the same state. */
bool survey_wants(const struct survey *survey, enum finding_kind kind, uint32_t state,
                  const struct edge *edge);

/* The new finding's path is the one that `walk` found, and its witness is `input`. */
struct finding *survey_add(struct survey *survey, enum finding_kind kind, const struct walk *walk,
                           uint32_t state, Sym input);

#endif
