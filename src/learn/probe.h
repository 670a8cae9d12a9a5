/* Tests a hypothesis: the bound check, and then probes for what its assumptions hide. Each kind of
 * test is a generator, which gives its words to the prober and has a row in the table of probe.c.
 */
#ifndef CALLSTAR_LEARN_PROBE_H
#define CALLSTAR_LEARN_PROBE_H

#include "learn/prober.h"

/* Runs the generators in order until one finds something. Set the prober's first six fields, and
 * zero the rest. False if the teacher has stopped it, or the class counts. */
bool probe_hypothesis(struct prober *prober);

typedef void Generator(struct prober *prober);

/* probe_bound.c: the bound check, and what it cannot see by itself. */
Generator probe_own_bound, probe_needed_bound, probe_higher_bounds;
Generator probe_endless_chains, probe_stored_runs;
/* probe_neutral.c: the claim of a `neutral` line, that its callins change no state. */
Generator probe_neutral;
/* probe_repeats.c: the same words again, for answers that depend on chance. */
Generator probe_rare_transitions, probe_missing_callbacks;
/* probe_counts.c: a class that counts, with a queue of requests or with callins that nest. */
Generator probe_suspected_counts, probe_other_counts, probe_counts_under_choice;
/* probe_waits.c: a callback that always comes later than the timeout. */
Generator probe_waits;
/* probe_loops.c: a loop that ends after some laps. */
Generator probe_loops, probe_loops_in_full;
/* probe_random.c: the randomised Wp method. */
Generator probe_random;

#endif
