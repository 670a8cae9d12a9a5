/* The learning loop: close the table, test its hypothesis, learn from a counterexample. */
#ifndef CALLSTAR_LEARN_LEARNER_H
#define CALLSTAR_LEARN_LEARNER_H

#include "learn/probe.h"

enum learner_result {
    LEARNING_STOPPED, /* by the teacher */
    LEARNING_LEARNED,
    LEARNING_VARIANTS,    /* `words` differ only in unsplit variants, and in their last answers */
    LEARNING_NOT_NEUTRAL, /* the same, but `words[1]` has neutral letters that the other lacks */
    LEARNING_COUNTING,    /* see `counting` */
};

struct learner {
    const struct teacher *teacher;
    struct learner_config config;
    struct table table;
    struct mealy *hypothesis; /* the newest, or NULL */
    uint32_t checked;         /* the bound that it is tested at, or has passed */
    enum learner_result result;
    Word words[2]; /* the counterexample comes second */
    struct counting counting;
};

/* A learner's fields can be read whenever it calls the teacher, and afterwards. */
struct learner *learner_new(const struct teacher *teacher, const struct learner_config *config);
enum learner_result learner_run(struct learner *learner);
void learner_free(struct learner *learner);

#endif
