/* Probes for a callback that always comes later than the timeout. */
#ifndef CALLSTAR_LEARN_PROBE_WAITS_H
#define CALLSTAR_LEARN_PROBE_WAITS_H

#include "learn/prober.h"

/* `promised` is how many different callbacks the harness has declared. The probes that the
 * hypothesis gives a reason for go beyond the limit if they are `needed`. */
void probe_waits(struct prober *prober, size_t promised, bool needed);

#endif
