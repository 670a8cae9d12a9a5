#include "learn/prober.h"

void prober_init(struct prober *prober)
{
    prober->teacher = prober->table->teacher;
    prober->letters = prober->mealy->letters;
    prober->rng = (struct rng){prober->config->seed};
    prober->ok = true;
    prober->batch = (struct test_batch){prober->teacher, prober->mealy, prober->counterexample,
                                        .assumed = true};
    prober->identifying = xcalloc(prober->mealy->states, sizeof *prober->identifying);
}

void prober_free(struct prober *prober)
{
    for (uint32_t state = 0; state < prober->mealy->states; state++)
        VEC_FREE(&prober->identifying[state]);
    free(prober->identifying);
    bound_check_free(&prober->check);
}

bool prober_flush(struct prober *prober)
{
    prober->ok = test_batch_finish(&prober->batch, prober->ok);
    return prober_goes_on(prober);
}

bool prober_goes_on(const struct prober *prober)
{
    return prober->ok && !prober->counterexample->len;
}

bool prober_has_room(const struct prober *prober)
{
    return prober_goes_on(prober) && prober->spent.runs < prober->limit.runs;
}

bool prober_has_choices(const struct prober *prober)
{
    VEC_FOREACH (letter, prober->letters)
        if (letter->expects)
            return true;
    return false;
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

void prober_notify(struct prober *prober, struct learner_event event)
{
    prober->ok = prober->ok && teacher_notify(prober->teacher, event);
}

void prober_count_spent(struct prober *prober)
{
    if (prober->teacher->count_spent(prober->teacher->context, &prober->spent))
        return;
    prober->plan.total = prober->limit = (struct budget){0};
    prober->plan.worth = prober->plan.repeats = 0;
}

void prober_ask(struct prober *prober, struct query query)
{
    if (!prober_goes_on(prober))
        return;
    int64_t done = prober->spent.runs, total = MAX(prober->plan.total.runs, done + 1);
    if (prober->stage != STAGE_CHECK)
        prober_notify(prober, (struct learner_event){LEARNER_PROGRESS, .done = (double)done,
                                                     .total = (double)total});
    prober->ok = prober->ok && test_batch_post(&prober->batch, &query);
    if (prober->stage == STAGE_FURTHER) {
        prober_count_spent(prober);
    } else {
        prober->spent.runs++;
        prober->spent.timeouts += prober_timeouts(prober, 0, query.word);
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
    /* Among so many further tests, some that had to get through a choice would fail by bad luck. */
    if (prober->stage == STAGE_FURTHER && drop_expectations(prober->letters, &word))
        mode = ASK_ONCE;
    struct query query = {&word, RUN_PROBE, .mode = mode, .assumed = true};
    bool counted = word.len && (fits || (needed && prober_is_default(prober))) &&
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
