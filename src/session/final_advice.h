/* Tests whether the harness dies because runs go on after one callin, and advises `final`. */
#ifndef CALLSTAR_SESSION_FINAL_ADVICE_H
#define CALLSTAR_SESSION_FINAL_ADVICE_H

#include "session/conflict.h"

/* Does nothing unless the runner has a suspect, or deaths may explain the projection's conflict.
 * True if the turn is over, since advice was given or the session has a reason to stop. */
bool final_advice_give(struct resolver *resolver);

#endif
