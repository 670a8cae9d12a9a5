/* Tells a protocol that counts, which no automaton describes, from a bound that is too small. */
#ifndef CALLSTAR_LEARN_COUNTING_H
#define CALLSTAR_LEARN_COUNTING_H

#include <stdbool.h>
#include <stddef.h>

#include "learn/teacher.h"
#include "model/mealy.h"

/* A class that keeps count up to here is taken to count for ever. */
enum {
    COUNTING_LAPS = 32
};

/* `start`, then `loop` n times, then `middle`, is followed by more and more equal answers to
 * `drain` as n grows. */
struct counting {
    bool found;
    Word start, loop, middle;
    Letter drain;
    bool assumed;     /* see struct query */
    Letter request;   /* the callin of the loop that is counted */
    SymVec responses; /* the callbacks that there are more of, if `drain` is a wait */
};

/* Pumps the loops on the way to `split` in a result of counterexample_analyse(), and then the
 * simplest ones.
 */
bool counting_detect(const struct teacher *teacher, const struct mealy *hypothesis,
                     const Word *word, size_t split, struct counting *counting);

/* The word with `laps` laps, and enough of the drain to see its end. */
Word counting_word(const struct counting *counting, size_t laps);

/* Has such a word run. Follow it in the tree with tree_step_any(). */
bool counting_ask(const struct teacher *teacher, const struct counting *counting, const Word *word);

void counting_free(struct counting *counting);

#endif
