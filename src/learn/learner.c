#include "learn/learner.h"

#include "learn/counterexample.h"
#include "learn/memo.h"

struct learner *learner_new(const struct teacher *teacher, const struct learner_config *config)
{
    struct learner *learner = xcalloc(1, sizeof *learner);
    learner->teacher = teacher;
    learner->config = *config;
    table_init(&learner->table, teacher, config->bound);
    return learner;
}

void learner_free(struct learner *learner)
{
    if (!learner)
        return;
    table_free(&learner->table);
    mealy_free(learner->hypothesis);
    VEC_FREE(&learner->words[0]);
    VEC_FREE(&learner->words[1]);
    counting_free(&learner->counting);
    free(learner);
}

static bool conclude(struct learner *learner, enum learner_result result)
{
    learner->result = result;
    return false;
}

static bool is_full(struct table *table, uint32_t row)
{
    for (size_t column = 0; column < table->columns.len; column++)
        if (!table->rows.at[row].cells.at[column])
            return false;
    return true;
}

/* Adds a wait followed by a column that tells the two rows apart. Says whether one was new. */
static bool add_column_after_wait(struct table *table, uint32_t a, uint32_t b)
{
    bool added = false;
    for (size_t column = 0; !added && column < table->columns.len; column++) {
        if (table_cell(table, a, column) == table_cell(table, b, column))
            continue;
        AUTO_VEC Word longer = word_copy(&table->letters->wait, 1);
        word_append(&longer, table->columns.at[column].at, table->columns.at[column].len);
        added = table_add_column(table, &longer);
    }
    return added;
}

/* A second quiet wait changes nothing, and the bound check relies on a hypothesis that says so. If
 * this one does not, the rows of the two waits are filled. If that does not help, the column that
 * tells their states apart, after a wait, reveals a state that it lacks. */
static bool correct_second_wait(struct table *table, const struct mealy *mealy, bool *changed)
{
    Letter wait = table->letters->wait;
    *changed = false;
    for (uint32_t state = 0; wait != LETTER_NONE && !*changed && state < mealy->states; state++) {
        const struct transition *step = mealy_at(mealy, state, wait);
        if (step->answer != SYM_QUIET || mealy_at(mealy, step->to, wait)->to == step->to)
            continue;
        uint32_t first = table_extension(table, state, wait);
        uint32_t second = table_extension(table, step->to, wait);
        *changed = !is_full(table, first) || !is_full(table, second);
        if (*changed)
            return table_seed(table, first, false) && table_seed(table, second, false);
        *changed = add_column_after_wait(table, table->states.at[step->to], second);
    }
    return true;
}

static bool make_hypothesis(struct learner *learner)
{
    struct mealy *mealy = NULL;
    for (bool changed = true; changed;) {
        mealy_free(mealy);
        if (!table_close(&learner->table))
            return false;
        mealy = table_hypothesis(&learner->table);
        if (!correct_second_wait(&learner->table, mealy, &changed)) {
            mealy_free(mealy);
            return false;
        }
    }
    mealy_free(learner->hypothesis);
    learner->hypothesis = mealy;
    return teacher_notify(learner->teacher, (struct learner_event){.kind = LEARNER_HYPOTHESIS});
}

static bool find_counterexample(struct learner *learner, Word *counterexample, enum finder *finder)
{
    const struct teacher *teacher = learner->teacher;
    *finder = FOUND_BY_PURPOSE;
    if (teacher->check_restrictions(teacher->context, learner->hypothesis, counterexample))
        return true;
    struct prober prober = {&learner->table,   learner->hypothesis, &learner->config,
                            &learner->checked, counterexample,      .counting = &learner->counting};
    bool ok = probe_hypothesis(&prober);
    *finder = prober.finder;
    return ok && (counterexample->len || conclude(learner, LEARNING_LEARNED));
}

static bool refine(struct learner *learner, Word *word, enum finder finder)
{
    const struct teacher *teacher = learner->teacher;
    struct counterexample it = {teacher, learner->hypothesis, word,
                                .candidate = &learner->words[0]};
    learner->config.probed = false;
    if (!counterexample_drop_neutral(&it))
        return !it.stopped && conclude(learner, LEARNING_NOT_NEUTRAL);
    if (!counterexample_use_primaries(&it))
        return !it.stopped && conclude(learner, LEARNING_VARIANTS);
    if (it.stopped ||
        !teacher_notify(teacher, (struct learner_event){LEARNER_COUNTEREXAMPLE, .word = word,
                                                        .finder = finder}))
        return false;
    size_t split = counterexample_analyse(&it, learner->config.bound);
    if (it.stopped)
        return false;
    /* Here the waits that the purpose forces do count, since a queue may show only in those. */
    if (word->len - split > learner->config.bound && finder != FOUND_BY_PURPOSE &&
        !counting_detect(teacher, learner->hypothesis, word, split, &learner->counting))
        return false;
    table_add_column(&learner->table, &(Word){word->at + split, .len = word->len - split});
    return teacher_notify(teacher, (struct learner_event){LEARNER_COLUMN, .word = word,
                                                          .split = split, .finder = finder});
}

enum learner_result learner_run(struct learner *learner)
{
    const struct learner_config *config = &learner->config;
    Word *word = &learner->words[1];
    enum finder finder;
    if (!config->memo || memo_restore(&learner->table, config->memo, config->same_words))
        while (make_hypothesis(learner) && find_counterexample(learner, word, &finder) &&
               refine(learner, word, finder))
            word->len = 0;
    if (learner->counting.found)
        learner->result = LEARNING_COUNTING;
    return learner->result;
}
