/* The randomised Wp method: a transition, a random middle, and a word that tells states apart. */
#ifndef CALLSTAR_LEARN_PROBE_RANDOM_H
#define CALLSTAR_LEARN_PROBE_RANDOM_H

#include "learn/prober.h"

/* Makes such probes up to the limit, or until it finds no new ones. One in `long_every` has a long
 * middle, which tests more where a run is dear. */
void probe_random(struct prober *prober, size_t long_every);

#endif
