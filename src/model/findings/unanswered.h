/* The findings in which a callin is accepted, and its caller waits for a callback in vain.
 *
 * Most callins bring a callback in some states only: a subscription, a switch, a late `cancel`.
 * That is no finding. A caller can rely on just two sorts, which the typestate itself shows:
 *
 * - A callin that is *always answered* brings a callback wherever it is accepted at rest. If it
 *   brings none in a race, the outcome depends on timing: FINDING_LOST.
 * - A callin that is *ending* brings the object's last callback wherever it brings any at rest. If
 *   it stops doing so for good before it has been called, though the object lives on, a caller who
 *   gives up waits for the end in vain: FINDING_UNFINISHED. */
#ifndef CALLSTAR_MODEL_FINDINGS_UNANSWERED_H
#define CALLSTAR_MODEL_FINDINGS_UNANSWERED_H

#include "model/findings/survey.h"

void unanswered_find(struct survey *survey);

#endif
