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
/* A pending callback races the next callin. If another cause spoils the test for that, the
 * suggestion is for the other. */
bool cause_race(struct experiment *experiment, const struct disagreement *disagreement);
/* An argument or a merged name, earlier in the run, predicts the answer. */
bool cause_argument(struct experiment *experiment, struct disagreement *disagreement);
/* The odd answer is rare enough to be outvoted. */
bool cause_glitch(struct experiment *experiment, const struct disagreement *disagreement);
/* A callin fails, or a callback stays away, too often for a glitch and yet in a clear minority. */
bool cause_glitch_frequent(struct experiment *experiment, const struct disagreement *disagreement);
/* A callback comes any number of times, and the answers agree without it. */
bool cause_ticks(struct experiment *experiment, const struct disagreement *disagreement);
/* The run's answer was the rule once, and no longer comes. */
bool cause_change(struct experiment *experiment, const struct disagreement *disagreement,
                  const struct run *old);
/* The environment picks one of several outcomes. */
bool cause_chance(struct experiment *experiment, const struct disagreement *disagreement);
/* Only says whether the answers are outcomes that a `choice` could name. */
bool cause_chance_has_outcomes(struct experiment *experiment,
                               const struct disagreement *disagreement);

#endif
