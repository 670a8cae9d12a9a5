/* A typestate's overview in the forms that the panes need. A large one is made in the background.
 */
#ifndef CALLSTAR_UI_OUTLINE_H
#define CALLSTAR_UI_OUTLINE_H

#include "base/job.h"
#include "model/overview.h"
#include "session/snapshot.h"
#include "ui/outline_entries.h"

#define OUTLINE_NO_STATE UINT32_MAX

struct outline {
    const struct hypothesis_view *hypothesis;
    const struct typestate *learned; /* what it outlines; NULL if that is the hypothesis itself */
    struct overview overview;        /* with the races of a learned typestate, however small */

    /* These are there if the overview is folded. */
    struct typestate *resting; /* to draw: the same states, with edges only from rest to rest */
    Sym staying;               /* the loops that every state has, which `resting` leaves out */
    OutlineEntries folded, unfolded;

    /* Several of the hypothesis's states, which are the table's, can be one learned state. */
    uint32_t *state_of; /* by the table's state: the outline's, or OUTLINE_NO_STATE */
    uint32_t *row_of;   /* by the outline's state: the first such state of the table */
};

/* A zeroed one is empty. */
struct outline_cache {
    struct job job;
    struct outline working, finished;
};

/* Whether the outline takes so little time that outline_cache_get() waits for it. */
bool outline_is_quick(const struct hypothesis_view *hypothesis);

/* NULL while it is being made. It is valid until the next call. `learned` is NULL, or else the
 * typestate that came of the hypothesis. */
const struct outline *outline_cache_get(struct outline_cache *cache,
                                        const struct hypothesis_view *hypothesis,
                                        const struct typestate *learned);
void outline_cache_free(struct outline_cache *cache);

/* The outline's state for one of the table's, or OUTLINE_NO_STATE. */
uint32_t outline_state(const struct outline *outline, uint32_t row);

#endif
