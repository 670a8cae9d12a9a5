/* A typestate for people: what the text, the picture and the Markdown page all show. */
#ifndef CALLSTAR_MODEL_OVERVIEW_H
#define CALLSTAR_MODEL_OVERVIEW_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "model/chart.h"
#include "model/races.h"
#include "model/resting.h"
#include "model/typestate.h"

/* Zeroed, it asks for the usual view. */
struct overview_options {
    SymVec only;      /* if there are any, the callins through which the typestate is seen */
    bool full;        /* every state, unfolded */
    bool for_picture; /* of the resting states that only a race reaches, keeps the named ones */
};

struct overview {
    const struct typestate *whole; /* as it was given; it must outlive the view */
    struct typestate *typestate;   /* with names for its states, and as seen through `only` */
    bool partial;                  /* `only` was given */
    bool folded;                   /* if not, show `typestate` state by state; the rest is empty */
    RestingStates resting;
    struct chart chart;
    Races races;
};

/* The typestate is minimised. `options` may be NULL. */
struct overview overview_of(const struct typestate *typestate,
                            const struct overview_options *options);
void overview_free(struct overview *view);

Sym overview_resting_name(const struct overview *view, uint32_t place);
Sym overview_node_name(const struct overview *view, uint32_t node);

#endif
