/* One thing in a typestate that is worth a look. */
#ifndef CALLSTAR_MODEL_FINDINGS_FINDING_H
#define CALLSTAR_MODEL_FINDINGS_FINDING_H

#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"
#include "model/walk.h"

enum finding_kind {
    FINDING_LOST,       /* a callin that is always answered at rest gets no answer in a race */
    FINDING_UNFINISHED, /* a callin that ends the object's life elsewhere leaves it waiting */
    FINDING_DEAD,       /* a callin leaves the object dead before any callback has come */
    FINDING_CRASH,      /* an input crashes the harness */
    FINDING_TIME,       /* time alone changes the state */
    FINDING_RUN,        /* one of the typestate's `run_findings` */
};

struct finding {
    enum finding_kind kind;
    Path path;      /* a shortest way to `state` */
    uint32_t state; /* where it happens */
    Sym input;      /* the callin, or SYM_WAIT */
    SymVec witness; /* the inputs after `path` that show it */

    /* FINDING_LOST and FINDING_UNFINISHED. */
    Sym callback; /* the one that does not come */
    Sym until;    /* a callin that ends the silence, or SYM_NONE */
    Sym late;     /* the callback that `until` then brings */

    /* FINDING_CRASH: all that crash in `state`, but for those of an earlier finding. */
    SymVec crashes;

    /* FINDING_RUN has only these, and its trace as `witness`. */
    Sym run_kind, text, detail;
};

typedef VEC(struct finding) Findings;

enum {
    FINDINGS_MOST = 3 /* of each kind but FINDING_RUN */
};

#endif
