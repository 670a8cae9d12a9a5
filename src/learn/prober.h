/* What all kinds of probes share: it runs their words within a budget, until one refutes the
 * hypothesis. */
#ifndef CALLSTAR_LEARN_PROBER_H
#define CALLSTAR_LEARN_PROBER_H

#include "base/rng.h"
#include "learn/table.h"
#include "learn/test_batch.h"

struct prober {
    const struct table *table;
    const struct teacher *teacher;
    const struct mealy *mealy;
    const struct letters *letters;
    struct rng rng;
    struct budget total, spent;
    struct budget limit; /* on `spent`, for the kind of probe that is being made */
    bool only_new;       /* a word that the tree answers already is not counted as a run */
    /* The teacher counts what is spent. No run is repeated to get through a choice, since among so
     * many words some would be given up by bad luck. */
    bool further;
    bool ok;
    struct test_batch batch;
    Columns *identifying; /* by state, as far as they were asked for */
};

/* The table has to be closed, and `mealy` its hypothesis. */
void prober_init(struct prober *prober, const struct table *table, const struct mealy *mealy,
                 uint64_t seed, Word *counterexample);

/* Waits for the answers that are still out. Both return false if the teacher has stopped it. */
bool prober_flush(struct prober *prober);
bool prober_finish(struct prober *prober);

/* Gives the next kind of probe one of so many parts of what is left. */
void prober_share(struct prober *prober, int64_t parts);

/* Whether there is neither a counterexample nor a reason to stop; and also a run to spare. */
bool prober_goes_on(const struct prober *prober);
bool prober_has_room(const struct prober *prober);

/* Asks the query in any case. */
void prober_ask(struct prober *prober, struct query query);

/* Runs the word if it is `needed` or fits the limit, and frees it. Says whether it was counted. */
bool prober_try(struct prober *prober, Word word, enum query_mode mode, bool needed);

/* The state's word and one more letter. */
Word prober_word(const struct prober *prober, uint32_t state, Letter then);

/* The quiet waits that the hypothesis expects in a word from this state. */
int64_t prober_timeouts(const struct prober *prober, uint32_t state, const Word *word);

/* table_identifying_columns(), which the prober keeps. */
const Columns *prober_identifying(struct prober *prober, uint32_t state);

#endif
