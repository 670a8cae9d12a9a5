/* Puts a stream of words to the teacher, several at a time, until one refutes the hypothesis. */
#ifndef CALLSTAR_LEARN_TEST_BATCH_H
#define CALLSTAR_LEARN_TEST_BATCH_H

#include <stdbool.h>
#include <stddef.h>

#include "learn/teacher.h"
#include "model/mealy.h"

/* Set the first four and zero the rest. */
struct test_batch {
    const struct teacher *teacher;
    const struct mealy *hypothesis;
    Word *counterexample; /* empty until one is found */
    bool assumed;         /* for all its queries; see struct query */
    VEC(Word) out;        /* posted, and not compared yet */
};

/* How much of the word the hypothesis says that the purpose allows. */
size_t test_batch_allowed_len(const struct mealy *hypothesis, const Word *word);

/* An assumed word is cut where the hypothesis says that it leaves the purpose. */
bool test_batch_post(struct test_batch *batch, const struct query *query);

/* If `ok`, waits for the rest of the answers or for a counterexample. Leaves the batch empty. */
bool test_batch_finish(struct test_batch *batch, bool ok);

/* The length of the word's shortest prefix on which the tree and the hypothesis disagree, or 0. */
size_t test_batch_disagreement(const struct tree *tree, const struct mealy *hypothesis,
                               const Word *word);

#endif
