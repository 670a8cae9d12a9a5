/* The causes that a diagnosis knows. Each function tests for its own, and if it holds, adds its
 * suggestions and returns true. */
#ifndef CALLSTAR_DIAGNOSIS_CAUSES_H
#define CALLSTAR_DIAGNOSIS_CAUSES_H

#include <stdbool.h>

#include "diagnosis/experiment.h"

/* The samples of a word that gets different answers at its last step. */
struct disagreement {
    struct samples samples;
    struct parting parting;
    Sym key; /* the one that is blamed, or SYM_NONE */
};

/* variant.c. The two words always get different answers; they are shrunk, and shown. */
bool cause_variant(struct experiment *experiment, struct samples pair[2]);

/* Suggests setting apart the variants in which two words differ. */
bool cause_variant_suggest(struct experiment *experiment, const Word *a, const Word *b,
                           const char *evidence);

/* history.c. It shows its own traces. */
bool cause_history(struct experiment *experiment, const struct conflict *conflict);
bool cause_unsettled(struct experiment *experiment, const struct disagreement *disagreement);

/* timing.c */
bool cause_late(struct experiment *experiment, const struct disagreement *disagreement);
bool cause_race(struct experiment *experiment, const struct disagreement *disagreement);

/* clue.c: an argument or a merged name, earlier in the run, predicts the answer. */
bool cause_argument(struct experiment *experiment, struct disagreement *disagreement);

/* chance.c */
bool cause_glitch(struct experiment *experiment, const struct disagreement *disagreement);
bool cause_chance(struct experiment *experiment, const struct disagreement *disagreement);

/* A name for a merge of these: onSuccessOrFailure. */
Sym cause_merged_name(const Sym *names, size_t count);

/* Whether the odd answers are few enough for a glitch. */
bool disagreement_is_rare(const struct disagreement *disagreement);

#endif
