/* Tells a protocol that counts, which no automaton describes, from a bound that is too small. */
#ifndef CALLSTAR_LEARN_COUNTING_H
#define CALLSTAR_LEARN_COUNTING_H

#include <stdbool.h>
#include <stddef.h>

#include "learn/table.h"

enum {
    COUNTING_LAPS = 32, /* a class that keeps count up to here has too many states to be read */
    COUNTING_SUSPECT_LAPS = 4, /* of one callin in a state's word, which few classes need */
    COUNTING_EXAMPLES = 3,     /* from which a reader sees the pattern */
};

/* The words are `start`, `loop` n times, `middle`, `drain` m times, and `tail`. */
enum counting_kind {
    COUNTING_DRAIN,   /* more and more equal answers to `drain` come as n grows */
    COUNTING_NESTING, /* `tail` answers in its own way only where m is n */
    COUNTING_ROUNDS,  /* m is 0, and `tail` answers alike for more and more rounds as n grows */
    COUNTING_ANSWER,  /* m is 0, and `tail`, which is one `drain`, has a new answer for each n */
};

struct counting {
    bool found;
    enum counting_kind kind;
    Word start, loop, middle, tail;
    Letter drain;
    bool assumed;     /* see struct query */
    Letter request;   /* the callin of the loop that is counted */
    SymVec responses; /* the callbacks that each answer one request */
};

/* Runs the words with more and more laps, and sets `found`. False if it is, or if the teacher
 * stops it. */
bool counting_pump(const struct teacher *teacher, struct counting *counting);

/* Short words that show the count side by side, from 1 to COUNTING_EXAMPLES. */
Word counting_example(const struct counting *counting, size_t number);

typedef VEC(Node) Nodes;

/* Has such a word run, and gives the node of each letter, as far as the run has answers. */
bool counting_ask(const struct teacher *teacher, const struct counting *counting, const Word *word,
                  Nodes *nodes);

/* Whether this answer ends a drain that began with `first`. Callbacks go on until a quiet, and a
 * callin's answers for as long as they stay the same. */
bool counting_ends_drain(const struct counting *counting, const struct tree *tree, Sym first,
                         Sym answer);

void counting_free(struct counting *counting);

/* The rest is in counting_search.c, which finds the loops to pump. The next three make runs, and
 * return whether learning can go on: no count is `found`, and the teacher has not stopped them. */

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
