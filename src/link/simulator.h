/* A typestate that answers steps as its class would, from a table. */
#ifndef CALLSTAR_LINK_SIMULATOR_H
#define CALLSTAR_LINK_SIMULATOR_H

#include "model/signature.h"
#include "model/typestate.h"
#include "protocol/run_request.h"

struct simulator;

/* It keeps nothing of `typestate`. `file` is what its signature says that it simulates. Where a
 * state has several answers to a step, `seed` decides among them. */
struct simulator *simulator_new(const struct typestate *typestate, const char *file, uint64_t seed);
void simulator_free(struct simulator *simulator);

const struct signature *simulator_signature(const struct simulator *simulator);

void simulator_reset(struct simulator *simulator);

/* The answer to a step as the link spells it, or SYM_NONE if the model has no such step. `*detail`
 * is the rest of the reply, or NULL. */
Sym simulator_step(struct simulator *simulator, Sym step, const char **detail);

/* Resets it, and appends the request's run to the empty draft. */
void simulator_run(struct simulator *simulator, const struct run_request *request,
                   struct run_draft *draft);

#endif
