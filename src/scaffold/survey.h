/* The second part of a trial: a rough map of the object's states, and of what each candidate does
 * in them. It has no guarantee. The likeliest moves come first, so it is of use wherever it stops.
 */
#ifndef CALLSTAR_SCAFFOLD_SURVEY_H
#define CALLSTAR_SCAFFOLD_SURVEY_H

#include "scaffold/trial.h"

enum {
    SURVEY_MOST_STATES = 40,
    SURVEY_UNTRIED = -1,
    SURVEY_TOO_MANY = -2, /* a further state, for which there was no room */
};

/* A candidate's call in one state, with a rest after it. */
struct survey_cell {
    bool known, threw;
    Sym detail;
    SymVec inside, later; /* the callbacks inside the call, and in the rest */
    uint32_t delay_ms;    /* of the first callback in the rest */
    int next;             /* the state after the rest */
    int busy;             /* the state before the rest, if that brings a callback */
    bool goes_on;         /* a periodic callback is due after the rest */
};

struct survey_state {
    TrialWord word;
    bool is_busy; /* a callback is due */
    size_t callins;
    struct survey_cell *cells; /* by candidate */
    struct survey_cell rest;   /* a rest with no call */
};

struct trial_survey {
    struct trial *trial;
    int count;                       /* of the candidates */
    VEC(struct survey_state) states; /* the start is the first */
    bool *notable; /* by candidate: it has brought a callback, or its answer depends on the state */
};

/* Set the trial, and zero the rest. */
void survey_make(struct trial_survey *survey);
void survey_free(struct trial_survey *survey);

/* Whether the candidate may be a callin: it has no flaw, and is not in the setup. */
bool survey_is_open(const struct trial_survey *survey, int candidate);

/* Whether the call brings a callback, or changes those that are due. */
bool survey_is_heard(const struct survey_state *state, int candidate);

/* Whether one of its callbacks is a failure; see trial_is_failure(). */
bool survey_brings_failure(const struct survey_cell *cell);

/* A hash of the callbacks and of whether it threw, and if `with_result` is set of its result. */
uint64_t survey_hash(const struct survey_cell *cell, bool with_result);

/* Runs the word, the candidate and a rest. The candidate may be TRIAL_REST, for no call. */
struct survey_cell survey_try(struct trial *trial, const TrialWord *word, int candidate);
void survey_free_cell(struct survey_cell *cell);

#endif
