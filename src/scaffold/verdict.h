/* What a trial has found, from which the files of the purpose are written. */
#ifndef CALLSTAR_SCAFFOLD_VERDICT_H
#define CALLSTAR_SCAFFOLD_VERDICT_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"

/* About one method of the class. */
struct method_verdict {
    Sym method;
    char *call;   /* with its arguments */
    char *reason; /* for or against; it goes on from the method's name */
    bool usable;  /* it can be a callin */
    bool chosen;

    Sym name;         /* of the candidate that stands for it */
    int priority;     /* among the chosen ones: the highest number is the first to go */
    bool matters;     /* it has some effect, or shows the state */
    bool neutral;     /* it changed no state */
    bool observed;    /* its result shows the state */
    bool final;       /* a call after it ended the process */
    bool has_inline;  /* it brought a callback before it returned */
    bool has_late;    /* and one afterwards */
    SymVec callbacks; /* that it brought */
    bool counts;      /* the class counts how often it is called */
    Sym until;        /* the callback or callin that takes that count down, if there is one */
    bool until_is_callin;
};

typedef VEC(struct method_verdict) Verdicts;

struct trial_result {
    Verdicts verdicts; /* the chosen ones first */
    SymVec setup;      /* the candidates that the constructor calls */
    SymVec unprompted; /* the callbacks that come with no callin */
    SymVec early;      /* those that come inside the constructor */
    SymVec endless;    /* those that keep coming */
    uint32_t slowest_ms;
    bool is_large;      /* there are too many states to try calls while a callback is due */
    bool quiet_is_slow; /* a quiet wait takes its whole timeout */
    size_t runs;
};

#endif
