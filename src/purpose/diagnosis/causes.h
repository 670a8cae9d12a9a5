/* The causes that a diagnosis knows. Each function tests for its own, and if it holds, adds its
 * suggestions and returns true. */
#ifndef CALLSTAR_PURPOSE_DIAGNOSIS_CAUSES_H
#define CALLSTAR_PURPOSE_DIAGNOSIS_CAUSES_H

#include <stdbool.h>

#include "purpose/diagnosis/inquiry.h"

/* The samples of a word that gets different answers at its last step. */
struct finding {
    struct samples samples;
    struct parting parting;
    Sym key; /* the one that is blamed, or SYM_NONE */
};

/* variant.c. The two words always get different answers; they are shrunk, and shown. */
bool cause_variant(struct inquiry *inquiry, struct samples pair[2]);

/* Suggests setting apart the variants in which two words differ. */
bool cause_variant_suggest(struct inquiry *inquiry, const Word *a, const Word *b,
                           const char *evidence);

/* history.c. It shows its own traces. */
bool cause_history(struct inquiry *inquiry, const struct conflict *conflict);
bool cause_unsettled(struct inquiry *inquiry, const struct finding *finding);

/* timing.c */
bool cause_late(struct inquiry *inquiry, const struct finding *finding);
bool cause_race(struct inquiry *inquiry, const struct finding *finding);

/* clue.c: an argument or a merged name, earlier in the run, predicts the answer. */
bool cause_clue(struct inquiry *inquiry, struct finding *finding);

/* chance.c */
bool cause_glitch(struct inquiry *inquiry, const struct finding *finding);
bool cause_chance(struct inquiry *inquiry, const struct finding *finding);

/* A name for a merge of these: onSuccessOrFailure. */
Sym cause_merged_name(const Sym *names, size_t count);

/* Whether the odd answers are few enough for a glitch. */
bool finding_is_rare(const struct finding *finding);

#endif
