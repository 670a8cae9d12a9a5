/* From a counterexample to the column that it calls for (Rivest and Schapire). */
#ifndef CALLSTAR_LEARN_COUNTEREXAMPLE_H
#define CALLSTAR_LEARN_COUNTEREXAMPLE_H

#include "learn/teacher.h"

struct counterexample {
    const struct teacher *teacher;
    const struct mealy *hypothesis;
    Word *word;      /* the hypothesis is wrong at its last letter */
    Word *candidate; /* a word that is tried in its place */
    bool stopped;    /* by the teacher; no more runs are made then */
};

/* These take the neutral letters out of the word, and replace its variants by their primaries. They
 * return false if the hypothesis is right without them. `candidate` is then the word without. */
bool counterexample_drop_neutral(struct counterexample *it);
bool counterexample_use_primaries(struct counterexample *it);

/* Rewrites a word of primaries as a state's word, one letter, and a suffix that tells that row from
 * the state that it seemed to equal. Returns where the suffix begins. */
size_t counterexample_analyse(struct counterexample *it, uint32_t bound);

#endif
