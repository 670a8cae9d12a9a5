/* The learning loop: close the table, test its hypothesis, learn from a counterexample. */
#ifndef CALLSTAR_LEARN_LEARNER_H
#define CALLSTAR_LEARN_LEARNER_H

#include <stdbool.h>
#include <stdint.h>

#include "learn/counting.h"
#include "learn/further.h"
#include "learn/probe.h"
#include "learn/table.h"
#include "learn/teacher.h"
#include "model/mealy.h"

struct learner_config {
    uint32_t bound;
    uint32_t sure_bound; /* is checked in its place if that is not far dearer; or 0 */
    struct probe_config probes;
    const char *memo; /* or NULL; see memo.h */
    bool same_words;
    bool probed; /* the memo's hypothesis has had its probes */
};

enum learner_result {
    LEARNING_STOPPED, /* by the teacher */
    LEARNING_LEARNED,
    LEARNING_REFUTED,     /* by a further test; learner_run() goes on from there */
    LEARNING_VARIANTS,    /* `words` differ only in unsplit variants, and in their last answers */
    LEARNING_NOT_NEUTRAL, /* the same, but `words[1]` has neutral letters that the other lacks */
    LEARNING_COUNTING,
    LEARNING_TOO_MANY_TESTS,
};

struct learner {
    const struct teacher *teacher;
    struct learner_config config;
    struct table table;
    struct mealy *hypothesis; /* the newest, or NULL */
    uint32_t checked;         /* the bound that it is tested at, or has passed */
    enum learner_result result;
    Word words[2];
    struct counting counting;
};

/* A learner's fields can be read whenever it calls the teacher, and afterwards. */
struct learner *learner_new(const struct teacher *teacher, const struct learner_config *config);
enum learner_result learner_run(struct learner *learner);
void learner_free(struct learner *learner);

/* Goes on after LEARNING_LEARNED; see further.h. */
enum learner_result learner_test_further(struct learner *learner,
                                         const struct further_config *config);

#endif
