/* The advice for a class that counts: a few runs that show it, and the lines that end it. */
#ifndef CALLSTAR_SESSION_COUNTING_ADVICE_H
#define CALLSTAR_SESSION_COUNTING_ADVICE_H

#include "session/conflict.h"

/* Ends in conflict_advise(), unless the session has another reason to stop first. */
void counting_advise(struct resolver *resolver, const struct learner *learner,
                     const struct counting *counting);

/* Few probes get far under a choice, so a finished learner's simplest loops are pumped as well.
 * True if the session cannot finish now, and then the learner may have been freed. */
bool counting_advise_under_choice(struct resolver *resolver, const struct learner *learner);

#endif
