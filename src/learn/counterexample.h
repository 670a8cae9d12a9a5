/* From a counterexample to the column that it calls for (Rivest and Schapire). */
#ifndef CALLSTAR_LEARN_COUNTEREXAMPLE_H
#define CALLSTAR_LEARN_COUNTEREXAMPLE_H

#include <stdbool.h>
#include <stddef.h>

#include "learn/teacher.h"
#include "model/mealy.h"

/* `word` is of primaries, and the hypothesis is wrong at its last letter. It is rewritten as a
 * state's word, one letter, and from `*split` on a suffix that tells that row from the state that
 * it seemed to equal. */
bool counterexample_analyse(const struct teacher *teacher, const struct mealy *hypothesis,
                            uint32_t bound, Word *word, size_t *split);

#endif
