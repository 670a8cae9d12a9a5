/* What a harness says about itself in its greeting. */
#ifndef CALLSTAR_MODEL_SIGNATURE_H
#define CALLSTAR_MODEL_SIGNATURE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"

struct callin {
    Sym name;
    SymVec variants; /* empty if it has none */
    SymVec steps;    /* as the link spells them: one for each variant, or else a single one */
};

/* A zeroed signature is empty. Names are decoded. */
struct signature {
    char *system; /* or NULL */
    VEC(struct callin) callins;
    SymVec callbacks;  /* those declared; others may still come */
    bool synchronous;  /* the system has no `wait` */
    bool tells_inline; /* it says which callbacks came inside a callin */
    bool tells_order;  /* it says which callbacks had happened before a callin began */
    bool reenters;     /* it can make a callin from inside a callback */
    bool takes_run;    /* it knows the command `run` */
    Sym clock;         /* its virtual clock, as in struct link_spec; SYM_NONE for the real one */
};

/* `variants` is copied, and may be NULL. */
void signature_add_callin(struct signature *signature, Sym name, const SymVec *variants);
const struct callin *signature_find(const struct signature *signature, Sym name);
void signature_copy(struct signature *to, const struct signature *from);
uint64_t signature_hash(const struct signature *signature);
void signature_free(struct signature *signature);

#endif
