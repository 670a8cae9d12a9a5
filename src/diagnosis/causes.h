/* The causes of a conflict, each in the file of its name. A function tests for its cause, and if
 * that holds, adds its suggestions and returns true. */
#ifndef CALLSTAR_DIAGNOSIS_CAUSES_H
#define CALLSTAR_DIAGNOSIS_CAUSES_H

#include "diagnosis/suggest.h"

/* The variant of a callin decides. This shortens the two words, and adds its own traces. */
bool cause_variant(struct experiment *experiment, struct samples pair[2]);
/* Only suggests setting apart the variants in which two words differ. */
bool cause_variant_suggest(struct experiment *experiment, const Word *a, const Word *b,
                           const char *evidence);
/* The run before always decides. This adds its own traces. */
bool cause_history(struct experiment *experiment, const struct conflict *conflict);
/* The run before sometimes interferes, unless there is a pause after the reset. */
bool cause_unsettled(struct experiment *experiment, const struct disagreement *disagreement);
/* A callback sometimes comes after the timeout. */
bool cause_late(struct experiment *experiment, const struct disagreement *disagreement);
/* A pending callback races the next callin. */
bool cause_race(struct experiment *experiment, const struct disagreement *disagreement);
/* An argument or a merged name, earlier in the run, predicts the answer. */
bool cause_argument(struct experiment *experiment, struct disagreement *disagreement);
/* The odd answer is rare enough to be outvoted. */
bool cause_glitch(struct experiment *experiment, const struct disagreement *disagreement);
/* The environment picks one of several outcomes. */
bool cause_chance(struct experiment *experiment, const struct disagreement *disagreement);

#endif
