/* What each candidate does in a few situations. A situation is a short word of calls. The calls
 * that work in one lead to further situations, if it has shown anything new. No two are ever taken
 * for one state: that is the learner's job. */
#ifndef CALLSTAR_SCAFFOLD_EFFECTS_H
#define CALLSTAR_SCAFFOLD_EFFECTS_H

#include "scaffold/trial.h"

struct situation {
    TrialWord word;
    size_t parent;
    int call;                   /* that leads here from the parent, or TRIAL_REST */
    int distance;               /* the nearest situation is tried first */
    bool is_after_silence;      /* that call had no effect that could be seen */
    struct reaction rest;       /* to no call; a callback in it was due */
    struct reaction look;       /* what the getters show here, before any rest */
    struct reaction *reactions; /* by candidate; NULL until the situation is tried */
};

struct effects {
    struct trial *trial;
    VEC(struct situation) situations; /* the first is the new object */
};

/* Tries the candidates after the trial's setup, until so many runs have been made. */
struct effects effects_find(struct trial *trial, size_t most_runs);
void effects_free(struct effects *effects);

/* NULL if the candidate has not been tried there. */
const struct reaction *effects_at(const struct situation *situation, int candidate);

/* Whether both threw, or both have the same callbacks and the same result. */
bool effects_are_alike(const struct reaction *one, const struct reaction *other);

/* Whether the getters showed the same after both. */
bool effects_show_alike(const struct reaction *one, const struct reaction *other);

/* Adds the callbacks that the candidate has brought anywhere, apart from those that were due. */
void effects_add_callbacks(const struct effects *effects, int candidate, SymVec *callbacks);

#endif
