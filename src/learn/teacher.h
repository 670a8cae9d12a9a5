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

enum manner {
    ASK_UNTIL_KNOWN,
    ASK_ONCE,      /* one run in any case, which goes on through whatever a choice brings */
    ASK_LITERALLY, /* the same, and even with its waits after a quiet */
};

struct question {
    const Word *word;
    enum run_reason reason;
    unsigned votes; /* how many runs have to give the last answer, if more than one */
    enum manner manner;
};

enum news_kind {
    NEWS_FILLING,        /* the table has unknown cells */
    NEWS_UNCLOSED,       /* `row` equals no state */
    NEWS_STATE,          /* `row` has become the newest state */
    NEWS_HYPOTHESIS,     /* the learner has a new one */
    NEWS_CHECKING,       /* `total` tests, of which `done` need no run; more than CAP_TESTS fail */
    NEWS_PROBING,        /* `total` probes */
    NEWS_PROGRESS,       /* `done` of `total`, in what was announced last */
    NEWS_COUNTEREXAMPLE, /* `word` refutes the hypothesis at its last letter */
    NEWS_COLUMN,         /* the letters of `word` from `split` on are a new column */
};

enum finder {
    FOUND_BY_CHECK,
    FOUND_BY_PROBE,
    FOUND_IN_TREE,
    FOUND_BY_PURPOSE,
};

struct news {
    enum news_kind kind;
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

    /* Sees to it that the tree will answer the question, and returns once another one could start.
     * With one harness the answer is then there. The question is copied. */
    bool (*post)(void *context, const struct question *question);

    /* Waits until one more posted question is answered. Sets `*idle` if none was left. */
    bool (*await)(void *context, bool *idle);

    bool (*tell)(void *context, const struct news *news);

    /* Finds a word on which the hypothesis disagrees with the purpose's restrictions. */
    bool (*challenge)(void *context, const struct mealy *hypothesis, Word *word);

    void *context;
};

/* Posts the question and waits for its answer. */
bool teacher_ask(const struct teacher *teacher, const struct question *question);

/* Waits for every posted question. */
bool teacher_flush(const struct teacher *teacher);

/* Whether the tree has what the question asks for. */
bool teacher_knows(const struct tree *tree, const struct question *question);

/* For a word whose waits are to take whatever callback comes. */
static inline enum manner teacher_through_choices(const struct letters *letters)
{
    return letters->wait + 1U < letters->len ? ASK_ONCE : ASK_UNTIL_KNOWN;
}

static inline bool teacher_tell(const struct teacher *teacher, struct news news)
{
    return teacher->tell(teacher->context, &news);
}

#endif
