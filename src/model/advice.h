/* Why a session stopped for help or grows large, and which lines would cure that. */
#ifndef CALLSTAR_MODEL_ADVICE_H
#define CALLSTAR_MODEL_ADVICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"

/* One step as people see it: `ctor (fileExists)`, `wait→onDone (status=ok)`. */
struct trace_step {
    Sym input;
    Sym variant; /* or SYM_NONE */
    Sym answer;
    Sym note; /* what else matters about the answer, such as `status=ok`; or SYM_NONE */
};

struct trace {
    VEC(struct trace_step) steps;
    uint32_t count; /* how many runs went like this */
    uint32_t run;   /* the id of one of them */
};

struct suggestion {
    StrVec lines; /* prompt commands to give in order; none where there is only advice */
    char *why;    /* one sentence */
    size_t keeps; /* stored runs that would still count in full */
};

enum advice_kind {
    ADVICE_CONFLICT,
    ADVICE_CRASHES, /* the harness dies whenever a run goes on after some callin */
    ADVICE_COUNTING,
    ADVICE_GROWTH, /* the states show no end, though the class need not count */
    ADVICE_HINT,   /* no reason to stop */
};

struct advice {
    enum advice_kind kind;
    char *summary; /* "the same inputs gave two answers" */
    VEC(struct trace) traces;
    uint32_t total;    /* the sum of the traces' counts */
    size_t differs_at; /* the first step whose answer differs */
    size_t cause_at;   /* the step that the first suggestion blames, or SIZE_MAX */
    size_t stored;     /* stored runs in all */
    double runs;       /* of growth: about how many the states so far take with no new line */
    VEC(struct suggestion) suggestions; /* best first */
};

/* What comes before the summary: "Nondeterminism". */
const char *advice_title(const struct advice *advice);

void advice_free(struct advice *advice);

#endif
