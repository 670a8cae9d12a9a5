/* One try at a request, and how it can go wrong. */
#ifndef CALLSTAR_POOL_ATTEMPT_H
#define CALLSTAR_POOL_ATTEMPT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/sym.h"

/* All but the first are experiments that tell a crash from an accident. */
enum attempt_kind {
    ATTEMPT_WHOLE,
    ATTEMPT_PREFIX,  /* only the steps before step `at` */
    ATTEMPT_CUT,     /* those, and then step `at` in a `do` of its own */
    ATTEMPT_CONTROL, /* nothing but `step` */
};

struct attempt {
    enum attempt_kind kind;
    size_t at;
    Sym step;
};

/* An amount of work that a harness has lived through. */
struct mileage {
    size_t steps, commands;
};

enum fault_kind {
    FAULT_DIED,
    FAULT_HUNG,
    FAULT_BROKE, /* it broke the protocol, or said `fail` */
    FAULT_LOST,  /* the way to it is at fault, or it was killed from outside */
    FAULT_UNREACHABLE,
};

struct fault {
    enum fault_kind kind;
    struct error error; /* goes on from "the harness", unless the kind is FAULT_UNREACHABLE */
    struct attempt attempt;
    size_t place;    /* 0 for the reset, 1 for the first step */
    size_t sent;     /* the place of the last step that the harness had been sent */
    size_t commands; /* the `do` lines of this run that it had been sent */
    Sym input;       /* the step at `place`, or SYM_NONE */
};

#endif
