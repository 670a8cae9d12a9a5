/* What all generators of tests share: it runs their words within the budget, until one refutes the
 * hypothesis. */
#ifndef CALLSTAR_LEARN_PROBER_H
#define CALLSTAR_LEARN_PROBER_H

#include "base/rng.h"
#include "learn/bound_check.h"
#include "learn/counting.h"
#include "learn/table.h"
#include "learn/test_batch.h"

enum {
    PROBE_DEFAULT = -1
};

struct learner_config {
    uint32_t bound;
    uint32_t sure_bound; /* is checked in its place if that is not far dearer; or 0 */
    int64_t probes;      /* how many to make, or PROBE_DEFAULT */
    uint64_t seed;
    const char *memo; /* or NULL; see memo.h */
    bool same_words;
    bool probed; /* the memo's hypothesis has had its probes */
};

enum probe_stage {
    STAGE_CHECK,   /* what the guarantee rests on, whatever it costs */
    STAGE_PROBES,  /* a few runs, which every class gets */
    STAGE_FURTHER, /* as many as the teacher's plan allows */
};

struct prober {
    const struct table *table; /* closed */
    const struct mealy *mealy; /* its hypothesis */
    const struct learner_config *config;
    /* The results: the bound that has passed, and a counterexample or a count, if one is found. */
    uint32_t *checked;
    Word *counterexample;
    struct counting *counting;
    enum finder finder;

    const struct teacher *teacher;
    const struct letters *letters;
    struct rng rng;
    enum probe_stage stage;
    struct test_plan plan;
    struct budget spent;      /* in this stage */
    struct budget limit;      /* on `spent`, for the generator at work */
    bool only_new;            /* a word that the tree answers already is not counted as a run */
    bool ok;                  /* the teacher has not stopped it, and no count is found */
    struct bound_check check; /* the latest */
    struct test_batch batch;
    Columns *identifying; /* by state, as far as they were asked for */
};

void prober_init(struct prober *prober);
void prober_free(struct prober *prober);

/* Whether there is neither a result nor a reason to stop; and also a run to spare. */
bool prober_goes_on(const struct prober *prober);
bool prober_has_room(const struct prober *prober);

/* Waits for the answers that are still out, and returns prober_goes_on(). */
bool prober_flush(struct prober *prober);

void prober_notify(struct prober *prober, struct learner_event event);

/* Has the teacher bring `spent` up to date, and ends the budget if the teacher says so. */
void prober_count_spent(struct prober *prober);

/* Asks the query, whatever the limit is. */
void prober_ask(struct prober *prober, struct query query);

/* Runs the word if it fits the limit, and frees it. Says whether it was counted. A word that the
 * hypothesis gives a reason for is `needed`, and by default is run beyond the limit too. */
bool prober_try(struct prober *prober, Word word, enum query_mode mode, bool needed);

/* The state's word and one more letter. */
Word prober_word(const struct prober *prober, uint32_t state, Letter then);

/* The quiet waits that the hypothesis expects in a word from this state. */
int64_t prober_timeouts(const struct prober *prober, uint32_t state, const Word *word);

/* table_identifying_columns(), which the prober keeps. */
const Columns *prober_identifying(struct prober *prober, uint32_t state);

bool prober_has_choices(const struct prober *prober);

static inline bool prober_is_default(const struct prober *prober)
{
    return prober->config->probes == PROBE_DEFAULT;
}

/* How often a loop is repeated: enough more than the bound for the usual retries and queues. */
static inline uint32_t prober_laps(const struct prober *prober)
{
    return MAX(*prober->checked, 1) + 4;
}

/* Under `choice` and `error` a long word takes several runs, typically five. */
static inline int prober_runs_per_word(const struct prober *prober)
{
    return prober->letters->chains ? 1 : 5;
}

#endif
