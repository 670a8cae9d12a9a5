/* The parts of a typestate that deserve a look, because clients are apt to get them wrong. */
#ifndef CALLSTAR_MODEL_FINDINGS_H
#define CALLSTAR_MODEL_FINDINGS_H

#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"
#include "model/walk.h"

enum finding_kind {
    FINDING_TIME, /* time alone changes the state */
    FINDING_DEAD, /* a callin leaves the object dead before any callback has come */
    FINDING_LOST, /* a callin is accepted, but not followed by the callback that it brings elsewhere
                   */
};

struct finding {
    enum finding_kind kind;
    Path path;      /* a shortest way to `state` */
    uint32_t state; /* where it happens */
    Sym input;      /* the callin, or SYM_WAIT */
    Sym callback;   /* FINDING_LOST: the one that does not come */
    SymVec witness; /* the inputs after `path` that show it */
};

typedef VEC(struct finding) Findings;

enum {
    FINDINGS_MOST = 10 /* of each kind */
};

/* By kind, and the shortest first. A callin has at most one finding of each kind. */
Findings findings_of(const struct typestate *typestate);
void findings_free(Findings *findings);

#endif
