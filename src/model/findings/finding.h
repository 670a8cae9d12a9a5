/* One thing in a typestate that is worth a look. */
#ifndef CALLSTAR_MODEL_FINDINGS_FINDING_H
#define CALLSTAR_MODEL_FINDINGS_FINDING_H

#include "base/sym.h"
#include "base/vec.h"
#include "model/walk.h"

/* No text in it is cleaned. */
struct finding {
    Sym kind;     /* as the report names it */
    Sym text;     /* one sentence */
    Sym detail;   /* further lines, such as a stack; or SYM_NONE */
    Sym guard;    /* an `expect` line that it breaks, and that holds without it; or SYM_NONE */
    SymVec trace; /* the inputs that show it */
    Path path;    /* their edges, as far as they have any; empty for one of the `run_findings` */
    size_t cause; /* the edge of `path` that is to blame, or else its length */
};

typedef VEC(struct finding) Findings;

#endif
