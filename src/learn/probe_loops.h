/* Probes for a loop that the class leaves after some laps, as with retries and lockouts. */
#ifndef CALLSTAR_LEARN_PROBE_LOOPS_H
#define CALLSTAR_LEARN_PROBE_LOOPS_H

#include "learn/prober.h"

/* Goes `laps` times round each loop of the hypothesis, and then on with each word that identifies
 * the state. A loop is a transition and the shortest way back. The cheap and short ones come
 * first. With `every_column`, all of the table's columns take the place of those words. */
void probe_loops(struct prober *prober, uint32_t laps, bool every_column);

#endif
