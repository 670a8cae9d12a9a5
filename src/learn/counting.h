/* Tells a protocol that counts, which no automaton describes, from a bound that is too small. */
#ifndef CALLSTAR_LEARN_COUNTING_H
#define CALLSTAR_LEARN_COUNTING_H

#include <stdbool.h>
#include <stddef.h>

#include "learn/teacher.h"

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

/* Runs the words with more and more laps, and sets `found`. False if the teacher stops it. */
bool counting_pump(const struct teacher *teacher, struct counting *counting);

/* Fills in `responses` for a count in one answer. An inline callback that comes once a lap answers
 * the requests, unless it comes again for the next call, as a listener's does. */
bool counting_name_inline_responses(const struct teacher *teacher, struct counting *counting);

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

#endif
