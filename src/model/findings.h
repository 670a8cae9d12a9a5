/* The few parts of a typestate that a maintainer of the class would act on. The rules go by the
 * shape of the typestate alone, and what is outside the purpose proves nothing either way. */
#ifndef CALLSTAR_MODEL_FINDINGS_H
#define CALLSTAR_MODEL_FINDINGS_H

#include "model/findings/finding.h"
#include "model/typestate.h"

/* The gravest kind first, and within a kind the nearest state first. They include all of the
 * typestate's `run_findings`. */
Findings findings_of(const struct typestate *typestate);
void findings_free(Findings *findings);

#endif
