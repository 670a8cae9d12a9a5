/* Follows a run, and says which letters the purpose's restrictions allow next. One run does not
 * show when the object was at rest, so `overlap` is left to learn/overlap.h. */
#ifndef CALLSTAR_PURPOSE_MONITOR_H
#define CALLSTAR_PURPOSE_MONITOR_H

#include <stdbool.h>
#include <stdint.h>

#include "model/mealy.h"
#include "purpose/alphabet.h"

/* A zeroed one is at the start of a run. */
struct monitor {
    uint16_t counts[ALPHABET_MOST_COUNTERS];
    bool begun, needs_wait, ended;
};

bool monitor_allows(const struct monitor *monitor, const struct alphabet *alphabet, Letter letter);
void monitor_step(struct monitor *monitor, const struct alphabet *alphabet, Letter letter,
                  Sym answer);
/* monitor_step() for a letter whose answer has not come. It assumes that the callbacks come which
 * `pending` lines wait for. */
void monitor_assume(struct monitor *monitor, const struct alphabet *alphabet, Letter letter);

/* Finds a shortest word at whose end the hypothesis and the restrictions disagree on whether the
 * letter is allowed. This needs no run, so a `limit` deeper than the bound is still exact. */
bool monitor_find_mismatch(const struct alphabet *alphabet, const struct mealy *hypothesis,
                           Word *word);

/* mealy_bound_needed(), leaving out the differences that the restrictions make. */
uint32_t monitor_bound_needed(const struct alphabet *alphabet, const struct mealy *hypothesis);

/* The bound that is sure to be enough for the class of a `states` line, or 0 without one. */
uint32_t monitor_sure_bound(const struct alphabet *alphabet);

#endif
