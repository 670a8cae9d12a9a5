/* Probes for a class that counts: a queue of requests, or callins that nest. */
#ifndef CALLSTAR_LEARN_PROBE_COUNTS_H
#define CALLSTAR_LEARN_PROBE_COUNTS_H

#include "learn/prober.h"

/* Each repeats callins `laps` times. The first makes the probes that the hypothesis gives a reason
 * for, beyond the limit too if they are `needed`. The second makes the rest. */
void probe_counts_suspected(struct prober *prober, uint32_t laps, bool needed);
void probe_counts_others(struct prober *prober, uint32_t laps);

#endif
