/* What a trial has found, from which the files of the purpose are written. */
#ifndef CALLSTAR_SCAFFOLD_VERDICT_H
#define CALLSTAR_SCAFFOLD_VERDICT_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "session/snapshot.h"

/* About one method of the class. */
struct method_verdict {
    Sym method;
    char *call;   /* with its arguments */
    char *reason; /* for or against; it goes on from the method's name */
    bool usable;  /* it can be a callin */
    bool chosen;

    Sym name;         /* of the candidate that stands for it */
    int priority;     /* among the chosen ones: the highest number is the first to go */
    bool is_main;     /* it has a usual verb or a new callback, or such a one needs it */
    bool matters;     /* it has some effect, or shows the state */
    bool neutral;     /* it changed no state */
    bool observed;    /* its result shows the state */
    bool final;       /* a call after it ended the process */
    bool has_inline;  /* it brought a callback before it returned */
    bool has_late;    /* and one afterwards */
    bool is_periodic; /* that keeps coming slowly, so that the object does not rest */
    SymVec callbacks; /* that it brought */
    bool counts;      /* the class counts how often it is called */
    Sym until;        /* the callback or callin that takes that count down, if there is one */
    bool until_is_callin;
    bool validated; /* it was among the callins with which the purpose was learned */
};

typedef VEC(struct method_verdict) Verdicts;

struct trial_result {
    Verdicts verdicts; /* the chosen ones first */
    SymVec setup;      /* the candidates that the constructor calls */
    SymVec unprompted; /* the callbacks that come with no callin */
    SymVec early;      /* those that come inside the constructor */
    SymVec endless;    /* those that keep coming */
    bool is_periodic;  /* a new object has a callback that keeps coming slowly */
    uint32_t slowest_ms;
    bool quiet_is_slow; /* a quiet wait takes its whole timeout */
    bool waits_much;    /* most of the time goes into waiting */
    size_t runs;
    double seconds;

    /* From the validation. All but the first hold only while the same callins are chosen. */
    bool is_large;         /* calls while a callback is due are too much to learn */
    size_t resting_states; /* 0 if it has not learned the purpose */
    SymVec learned_callbacks;
    Refinements accepted; /* the lines that its session has added */
};

#endif
