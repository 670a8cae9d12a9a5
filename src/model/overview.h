/* A typestate for people: named, seen through some callins if asked, and folded if it is large. */
#ifndef CALLSTAR_MODEL_OVERVIEW_H
#define CALLSTAR_MODEL_OVERVIEW_H

#include <stdbool.h>

#include "base/sym.h"
#include "model/chart.h"
#include "model/typestate.h"

/* Zeroed, it asks for the usual view. */
struct overview_options {
    SymVec only;      /* if there are any, the callins through which the typestate is seen */
    bool full;        /* every state, unfolded */
    bool for_picture; /* it is also folded where that hides nothing */
    bool numbered;    /* the states get no names */
};

struct overview {
    const struct typestate *whole; /* as it was given; it must outlive the view */
    struct typestate *typestate;   /* with names for its states, and as seen through `only` */
    bool partial;                  /* `only` was given */
    bool full;
    bool large; /* it is folded, unless it is `full` */
    bool folded;
    struct hash_map marks; /* MARK_PATH on the ways that break `expect` lines; see chart.h */
};

/* The typestate is minimised, unless it is `numbered`. `options` may be NULL. */
struct overview overview_of(const struct typestate *typestate,
                            const struct overview_options *options);
void overview_free(struct overview *view);

/* Whether this one of a typestate's `expectations` is broken, and whether any is. */
bool overview_is_broken(const struct run_finding *verdict);
bool overview_has_broken(const struct typestate *typestate);

/* `scope` counts only if the view is folded. */
struct chart overview_chart(const struct overview *view, enum resting_scope scope,
                            enum chart_sharing sharing);

/* The chart that the text and the screen list. */
struct chart overview_list(const struct overview *view);

#endif
