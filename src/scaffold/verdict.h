/* What a trial has found, from which the files of the purpose are written. */
#ifndef CALLSTAR_SCAFFOLD_VERDICT_H
#define CALLSTAR_SCAFFOLD_VERDICT_H

#include "scaffold/trial.h"

/* About one method of the class. */
struct method_verdict {
    Sym method;
    const struct candidate *candidate; /* its best overload, or NULL if none could be tried */
    Sym reason;                        /* for or against; it goes on from the method's name */
    bool usable;                       /* it can be a callin */
    bool chosen;

    bool is_ranked;   /* the first session got it as a callin */
    bool is_learned;  /* and ended with it */
    bool is_missed;   /* it is left out though it has an effect, or may have with other arguments */
    bool observed;    /* it changes nothing, and its result shows the state */
    SymVec callbacks; /* that it brought */
};

typedef VEC(struct method_verdict) Verdicts;

struct trial_result {
    const struct trial *trial;
    Verdicts verdicts; /* the most important first */
    size_t main_count; /* so many of them are the class's main calls */
    SymVec unprompted; /* the callbacks that come with no callin */

    /* From the first session. */
    size_t resting_states; /* 0 if it has not learned the purpose */
    Sym failure;           /* then why not */
    SymVec learned;        /* the callbacks of its typestate */
    char *lines;           /* the draft's lines as it has left them, or NULL */
};

#endif
