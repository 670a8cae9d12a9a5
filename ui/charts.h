/* A hypothesis or the learned typestate, as the charts that the panes show. */
#ifndef CALLSTAR_UI_CHARTS_H
#define CALLSTAR_UI_CHARTS_H

#include "base/job.h"
#include "model/findings.h"
#include "model/overview.h"
#include "session/snapshot.h"

#define SCREEN_NO_STATE UINT32_MAX

struct charts_request {
    const struct hypothesis_view *hypothesis;
    const struct typestate *learned; /* what came of the hypothesis, to show instead; or NULL */
    bool full;                       /* it is not to be folded */
};

struct charts {
    struct charts_request of;
    struct overview overview;
    struct chart listed;
    struct chart drawn; /* without races, whose labels would fill the pane */
    /* A learned typestate has these, unless it is `full`. Broken lines are its first findings. */
    Findings findings, races;

    /* Several of the hypothesis's states, which are the table's, can be one learned state. */
    uint32_t *state_of; /* by the table's state: the overview's, or SCREEN_NO_STATE */
    uint32_t *row_of;   /* by the overview's state: the first such state of the table */
};

/* A zeroed one is empty. */
struct charts_cache {
    struct job job;
    struct charts working, finished;
};

bool charts_same_request(struct charts_request a, struct charts_request b);

/* Whether the charts take so little time that charts_cache_get() waits for them. */
bool charts_are_quick(struct charts_request request);

/* NULL while they are being made in the background. They are valid until the next call. */
const struct charts *charts_cache_get(struct charts_cache *cache, struct charts_request request);
void charts_cache_free(struct charts_cache *cache);

/* The overview's state for one of the table's, or SCREEN_NO_STATE. */
uint32_t charts_state(const struct charts *charts, uint32_t row);

#endif
