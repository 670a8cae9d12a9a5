/* What the bound check still has to see. callstar-method(7) has the argument.
 *
 * The transitions of the states' words have rank 0, and the others are ranked 1, 2, 3... A word's
 * level is the highest rank in it. The tests come in groups, each with a rank limit, and a test
 * counts wherever in a run it occurs, as long as the level before it is below that rank limit:
 *   - for a transition: itself, then each word of `bound` letters; the rank limit is its rank;
 *   - for a state: each word of `bound` letters; the rank limit is the lowest rank that enters it.
 * A neutral letter ends a test, and a run goes on after it as if it had not been made. */
#ifndef CALLSTAR_LEARN_BOUND_CHECK_H
#define CALLSTAR_LEARN_BOUND_CHECK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "learn/tree.h"
#include "model/mealy.h"

#define BOUND_CHECK_ANY_LEVEL UINT32_MAX

/* A group's tests form a trie. A node's children, one for each letter, are made when needed. */
struct test_node {
    uint32_t left; /* the unseen tests below it */
    uint32_t children;
};

struct test_group {
    uint32_t rank_limit;
    uint32_t state;
    Letter letter; /* LETTER_NONE for the state's own group */
    uint32_t depth;
};

/* Where a word has led. */
struct test_position {
    uint32_t state, level;
    uint32_t length; /* of the word, without its forced waits */
    Letter letter;   /* the last one */
    bool after_quiet;
};

typedef VEC(struct test_position) Positions;

struct bound_check {
    const struct mealy *mealy;
    uint32_t bound;
    double total;
    uint64_t left;
    uint32_t *ranks; /* by transition */
    struct forced_waits forced;
    struct test_group *groups;   /* by state and letter, with the state's own group last */
    VEC(struct test_node) tests; /* the groups' roots come first, in the same order */
    double *counts;              /* words by depth, state and after_quiet */
    uint32_t *patterns;          /* in the same order: children that no test has touched, or 0 */
    uint32_t *witnesses;         /* by transition: how often the runs took it */
    VEC(uint32_t) way;           /* the nodes of the test that is being counted */
};

/* Returns false if there are more than CAP_TESTS; `total` is set even then. */
bool bound_check_init(struct bound_check *check, const struct mealy *mealy, uint32_t bound);
void bound_check_free(struct bound_check *check);

/* How many tests the check of this bound has. */
double bound_check_total(const struct mealy *mealy, uint32_t bound);

static inline uint32_t bound_check_group(const struct bound_check *check, uint32_t state,
                                         Letter letter)
{
    size_t letters = check->mealy->letters->len;
    return (uint32_t)(state * (letters + 1) + (letter == LETTER_NONE ? letters : letter));
}

/* Makes a node's children, and returns the first. The node is `depth` letters from the end of its
 * tests, which go on from `state`. */
uint32_t bound_check_expand(struct bound_check *check, uint32_t node, uint32_t state,
                            uint32_t depth, bool after_quiet);

/* The same for a node that may have them already. */
static inline uint32_t bound_check_children(struct bound_check *check, uint32_t node,
                                            uint32_t state, uint32_t depth, bool after_quiet)
{
    uint32_t children = check->tests.at[node].children;
    return children ? children : bound_check_expand(check, node, state, depth, after_quiet);
}

/* Whether a state's own tests leave out those that begin with a wait. */
bool bound_check_entered_quietly(const struct bound_check *check, uint32_t state);

void bound_check_start(Positions *positions);

/* Takes one more letter, and counts the tests that end with it as seen. A neutral letter that is
 * allowed adds no position. */
void bound_check_advance(struct bound_check *check, Positions *positions, Letter letter);

/* Counts every test that the tree holds. Returns false, with a shortest such word, if the tree
 * disagrees with the hypothesis. */
bool bound_check_read_tree(struct bound_check *check, const struct tree *tree,
                           Word *counterexample);

#endif
