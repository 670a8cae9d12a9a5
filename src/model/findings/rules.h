/* The rules for findings. Each adds what it finds about one callin or callback, if anything.
 * findings.c lists them, and gives their findings a kind and an order.
 *
 * They go by the shape of the typestate, and what is outside the purpose proves nothing either way.
 * A false alarm costs more than a miss, so each asks only what the class itself does elsewhere. */
#ifndef CALLSTAR_MODEL_FINDINGS_RULES_H
#define CALLSTAR_MODEL_FINDINGS_RULES_H

#include "model/findings/suspicion.h"

typedef void FindingRule(const struct facts *facts, Sym subject, Findings *findings);

/* repeated.c, about a callback. */
FindingRule repeated_last_callback, repeated_for_one_cause;

/* closing.c, about a callin that closes the object. */
FindingRule closing_is_ignored, closing_leaves_work, closing_loses_callback, closing_too_early;

/* unanswered.c, about a callin whose caller waits in vain. */
FindingRule unanswered_promise_at_rest, unanswered_promise_for_good, unanswered_second_call,
    unanswered_in_race;

#endif
