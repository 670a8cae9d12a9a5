#include "learn/prober.h"

void prober_init(struct prober *prober, const struct table *table, const struct mealy *mealy,
                 uint64_t seed, Word *counterexample)
{
    *prober = (struct prober){
        .table = table,
        .teacher = table->teacher,
        .mealy = mealy,
        .letters = mealy->letters,
        .rng = {seed},
        .ok = true,
        .batch = {table->teacher, mealy, counterexample, .assumed = true},
        .identifying = xcalloc(mealy->states, sizeof *prober->identifying),
    };
}

bool prober_flush(struct prober *prober)
{
    prober->ok = test_batch_finish(&prober->batch, prober->ok);
    prober->batch.waiting = 0;
    return prober->ok;
}

bool prober_finish(struct prober *prober)
{
    for (uint32_t state = 0; state < prober->mealy->states; state++)
        VEC_FREE(&prober->identifying[state]);
    free(prober->identifying);
    return prober_flush(prober);
}

void prober_share(struct prober *prober, int64_t parts)
{
    const struct budget *total = &prober->total, *spent = &prober->spent;
    prober->limit = (struct budget){spent->runs + (total->runs - spent->runs) / parts,
                                    spent->timeouts + (total->timeouts - spent->timeouts) / parts};
}

bool prober_goes_on(const struct prober *prober)
{
    return prober->ok && !prober->batch.counterexample->len;
}

bool prober_has_room(const struct prober *prober)
{
    return prober_goes_on(prober) && prober->spent.runs < prober->limit.runs;
}

int64_t prober_timeouts(const struct prober *prober, uint32_t state, const Word *word)
{
    int64_t timeouts = 0;
    for (size_t i = 0; i < word->len && state != MEALY_END; i++) {
        const struct transition *step = mealy_at(prober->mealy, state, word->at[i]);
        timeouts += step->answer == SYM_QUIET;
        state = step->to;
    }
    return timeouts;
}

void prober_ask(struct prober *prober, struct query query)
{
    const struct teacher *teacher = prober->teacher;
    if (!prober_goes_on(prober))
        return;
    struct learner_event event = {LEARNER_PROGRESS, .done = (double)prober->spent.runs,
                                  .total = (double)MAX(prober->total.runs, prober->spent.runs + 1)};
    prober->ok = teacher_notify(teacher, event) && test_batch_post(&prober->batch, &query);
    if (!prober->further) {
        prober->spent.runs++;
        prober->spent.timeouts += prober_timeouts(prober, 0, query.word);
    } else if (!teacher->count_spent(teacher->context, &prober->spent)) {
        prober->total = prober->limit = (struct budget){0};
    }
}

/* Makes the word take whatever its choices bring, and says whether it has any. */
static bool drop_expectations(const struct letters *letters, Word *word)
{
    bool any = false;
    VEC_FOREACH (letter, word) {
        any |= letters->at[*letter].expects != SYM_NONE;
        *letter = letters->at[*letter].base;
    }
    return any;
}

bool prober_try(struct prober *prober, Word word, enum query_mode mode, bool needed)
{
    word.len = test_batch_allowed_len(prober->mealy, &word);
    word.len = MIN(word.len, prober->teacher->longest_run);
    int64_t timeouts = prober_timeouts(prober, 0, &word);
    bool fits = prober_has_room(prober) &&
                (!timeouts || timeouts <= prober->limit.timeouts - prober->spent.timeouts);
    if (prober->further && drop_expectations(prober->letters, &word))
        mode = ASK_ONCE;
    struct query query = {&word, RUN_PROBE, .mode = mode, .assumed = true};
    bool counted = word.len && (needed || fits) &&
                   !(prober->only_new && mode == ASK_UNTIL_KNOWN &&
                     teacher_knows(prober->teacher->tree, &query));
    if (counted)
        prober_ask(prober, query);
    VEC_FREE(&word);
    return counted;
}

Word prober_word(const struct prober *prober, uint32_t state, Letter then)
{
    Word word = {0};
    origin_word(prober->mealy->origins, state, &word);
    VEC_PUSH(&word, then);
    return word;
}

const Columns *prober_identifying(struct prober *prober, uint32_t state)
{
    if (!prober->identifying[state].len)
        prober->identifying[state] = table_identifying_columns(prober->table, state);
    return &prober->identifying[state];
}
