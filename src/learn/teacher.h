/* The one interface through which the learner asks and reports. Answers arrive in the tree.
 *
 * A function that returns false has been told to stop: its caller cleans up and returns false too.
 * The teacher knows why, and a new learner can catch up from the tree afterwards. */
#ifndef CALLSTAR_LEARN_TEACHER_H
#define CALLSTAR_LEARN_TEACHER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "learn/tree.h"
#include "model/mealy.h"
#include "model/run.h"

enum query_mode {
    ASK_UNTIL_KNOWN,
    ASK_ONCE,      /* one run in any case, which goes on through whatever a choice brings */
    ASK_LITERALLY, /* the same, and even with its waits after a quiet */
};

struct query {
    const Word *word;
    enum run_reason reason;
    unsigned votes; /* how many runs have to give the last answer, if more than one */
    enum query_mode mode;
    /* The hypothesis says that `overlap` allows the word, so no runs are spent on finding out. */
    bool assumed;
};

struct budget {
    int64_t runs, timeouts;
};

#define BUDGET_UNLIMITED (INT64_MAX / 2)

/* What the further tests of one hypothesis may spend. */
struct test_plan {
    struct budget total;
    int64_t worth;         /* the runs that the hypothesis is worth, if `total` has so many */
    int64_t repeats;       /* more runs, which only look for a callback that has never come */
    uint32_t bound_needed; /* is checked before any other bound, if that fits */
};

enum {
    /* With 99.75% certainty, so many runs show an outcome that comes in 2% of all runs. */
    TEACHER_RARE_BRANCH_RUNS = 300
};

enum learner_event_kind {
    LEARNER_FILLING,    /* the table has unknown cells */
    LEARNER_UNCLOSED,   /* `row` equals no state */
    LEARNER_STATE,      /* `row` has become the newest state */
    LEARNER_HYPOTHESIS, /* the learner has a new one */
    LEARNER_CHECKING,   /* `total` tests, of which `done` need no run; more than CAP_TESTS fail */
    LEARNER_PROBING,    /* `total` probes */
    LEARNER_TESTING,    /* further, for at most `total` runs */
    LEARNER_PROGRESS,   /* `done` of `total`, in what was announced last */
    LEARNER_COUNTEREXAMPLE, /* `word` refutes the hypothesis at its last letter */
    LEARNER_COLUMN,         /* the letters of `word` from `split` on are a new column */
};

enum finder {
    FOUND_BY_CHECK,
    FOUND_BY_PROBE,
    FOUND_IN_TREE,
    FOUND_BY_PURPOSE,
};

struct learner_event {
    enum learner_event_kind kind;
    uint32_t row;
    double done, total;
    const Word *word;
    size_t split;
    enum finder finder;
};

struct teacher {
    const struct tree *tree;
    unsigned trust; /* the votes that a surprising answer needs before the learner builds on it */

    size_t longest_run; /* no word is made longer than this merely to save runs or to probe */

    /* Sees to it that the tree will answer the query, and returns once another one could start.
     * With one harness the answer is then there. The query is copied. */
    bool (*post)(void *context, const struct query *query);

    /* Waits until one more posted query is answered. Sets `*idle` if none was left. */
    bool (*await)(void *context, bool *idle);

    bool (*notify)(void *context, const struct learner_event *event);

    /* Finds a word on which the hypothesis disagrees with the purpose's restrictions. */
    bool (*check_restrictions)(void *context, const struct mealy *hypothesis, Word *word);

    /* Whether a callback that the harness has declared has never come. */
    bool (*misses_callback)(void *context);

    /* Plans the further tests of the learner's hypothesis, given their `worth`. */
    bool (*plan)(void *context, struct test_plan *plan);

    /* Tells what they have cost on this hypothesis, under earlier learners too. Returns false once
     * they are to end, which is no reason for the learner to stop. */
    bool (*count_spent)(void *context, struct budget *spent);

    void *context;
};

/* Posts the query and waits for its answer. */
bool teacher_ask(const struct teacher *teacher, const struct query *query);

/* Waits for every posted query. */
bool teacher_flush(const struct teacher *teacher);

/* tree_follow() from the root along the query's word, under the query's assumption. */
size_t teacher_follow(const struct tree *tree, const struct query *query, Node *node);

/* Whether the tree has what the query asks for. */
bool teacher_knows(const struct tree *tree, const struct query *query);

/* For a word whose waits are to take whatever callback comes. */
static inline enum query_mode teacher_through_choices(const struct letters *letters)
{
    return letters->wait + 1U < letters->len ? ASK_ONCE : ASK_UNTIL_KNOWN;
}

static inline bool teacher_notify(const struct teacher *teacher, struct learner_event event)
{
    return teacher->notify(teacher->context, &event);
}

#endif
