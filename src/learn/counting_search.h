/* Finds the loops of a hypothesis or a table in which the class may count, and has them pumped. */
#ifndef CALLSTAR_LEARN_COUNTING_SEARCH_H
#define CALLSTAR_LEARN_COUNTING_SEARCH_H

#include "learn/counting.h"
#include "learn/table.h"
#include "model/mealy.h"

/* Each of the next three makes runs, sets `found`, and returns false if the teacher stops it. */

/* Pumps the loops on the way to `split` in a result of counterexample_analyse(), the pairs in it
 * that may nest, and then the simplest loops. */
bool counting_detect(const struct teacher *teacher, const struct mealy *hypothesis,
                     const Word *word, size_t split, struct counting *counting);

/* The same with no counterexample to go by. */
bool counting_search(const struct teacher *teacher, const struct mealy *hypothesis,
                     struct counting *counting);

/* For a count that shows in one answer. That makes the table grow without ever closing, so no
 * counterexample comes. It looks at the newest state, and makes runs only where that is suspect. */
bool counting_in_answers(const struct table *table, struct counting *counting);

/* Appends a shortest word that the purpose allows in both states, and that they answer differently.
 * False if there is none. */
bool counting_tell_apart(const struct mealy *hypothesis, uint32_t a, uint32_t b, Word *word);

#endif
