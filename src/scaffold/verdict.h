/* What a trial has found, from which the files of the purpose are written. */
#ifndef CALLSTAR_SCAFFOLD_VERDICT_H
#define CALLSTAR_SCAFFOLD_VERDICT_H

#include "scaffold/candidate.h"

/* About one method of the class. */
struct method_verdict {
    Sym method;
    const struct candidate *candidate; /* its best overload, or NULL if none could be tried */
    Sym reason;                        /* for or against; it goes on from the method's name */
    bool usable;                       /* it can be a callin */
    bool chosen;

    bool is_ranked;  /* the first session got it as a callin */
    bool is_learned; /* and ended with it */
    bool is_missed;  /* it is left out though it has an effect, or may have with other arguments */
    bool observed;   /* it changes nothing, and its result shows the state */
    bool is_final;   /* a call after it ended the process */
    bool blocks_again;
    SymVec callbacks; /* that it brought */
};

typedef VEC(struct method_verdict) Verdicts;

struct trial_result {
    Verdicts verdicts;                   /* the most important first */
    size_t main_count;                   /* so many of them are the class's main calls */
    VEC(const struct candidate *) setup; /* what the constructor calls; the way comes first */
    SymVec unprompted;                   /* the callbacks that come with no callin */
    SymVec early;                        /* those that come inside the constructor */
    SymVec endless;                      /* those that keep coming */
    uint32_t slowest_ms, timer_ms;       /* as in struct trial */
    bool quiet_is_slow;                  /* a quiet wait takes its whole timeout */
    size_t runs;
    size_t run_ms, wait_ms; /* the price of one, and its real waiting */

    /* From the first session. */
    size_t resting_states; /* 0 if it has not learned the purpose */
    Sym failure;           /* then why not */
    SymVec learned;        /* the callbacks of its typestate */
    char *lines;           /* the draft's lines as it has left them, or NULL */
};

#endif
