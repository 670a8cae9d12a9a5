/* What speaks for making a candidate a callin, beside those that are chosen so far. */
#ifndef CALLSTAR_SCAFFOLD_MERIT_H
#define CALLSTAR_SCAFFOLD_MERIT_H

#include "scaffold/survey.h"
#include "scaffold/verdict.h"

/* Why a candidate would be chosen, the best reason last. */
enum merit {
    MERIT_NONE,
    MERIT_CHANGES_GETTER,
    MERIT_THROWS,
    MERIT_CHANGES_CALLIN,
    MERIT_CALLBACK,
    MERIT_STOPS_CALLBACK, /* it brings none, but changes those that are due */
    MERIT_NEW_CALLBACK,
};

struct evidence {
    enum merit merit;
    size_t state;  /* where it showed */
    int other;     /* the candidate whose answer it changed */
    bool is_usual; /* its name has a usual verb, or is part of its callback's */
    bool is_minor; /* it counts no more than a change of a getter */
};

/* A choice that is under way. */
struct choice {
    const struct trial_survey *survey;
    struct method_verdict *verdicts;
    SymVec covered; /* the callbacks that the chosen ones bring */
    int actions, throwers;
    bool has_any;
};

static inline const struct candidate *candidate_at(const struct choice *choice, int index)
{
    return &choice->survey->trial->outline->candidates.at[index];
}

static inline const struct survey_cell *cell_at(const struct choice *choice, size_t state,
                                                int candidate)
{
    return &choice->survey->states.at[state].cells[candidate];
}

/* Where the state leads with no call. */
static inline int at_rest(const struct trial_survey *survey, size_t state)
{
    return survey->states.at[state].is_busy ? survey->states.at[state].rest.next : (int)state;
}

struct evidence merit_weigh(const struct choice *choice, int index);

/* The candidate with the highest rank is decided on first. */
int merit_rank(struct evidence evidence);

/* Only one method has the benefit of each verb. */
bool merit_has_usual_verb(const struct choice *choice, int index);

#endif
