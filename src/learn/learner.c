#include "learn/learner.h"

#include "learn/bound_check.h"
#include "learn/counterexample.h"
#include "learn/memo.h"
#include "learn/planner.h"
#include "learn/test_batch.h"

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

/* A second quiet wait changes nothing. If the hypothesis says that it does, the column that tells
 * those two states apart, after a wait, reveals a state that it lacks. */
static bool add_column_for_second_wait(struct table *table, const struct mealy *mealy)
{
    Letter wait = table->letters->wait;
    for (uint32_t state = 0; wait != LETTER_NONE && state < mealy->states; state++) {
        const struct transition *first = mealy_at(mealy, state, wait);
        if (first->answer != SYM_QUIET || mealy_at(mealy, first->to, wait)->to == first->to)
            continue;
        uint32_t a = table->states.at[first->to], b = table_extension(table, first->to, wait);
        for (size_t column = 0; column < table->columns.len; column++) {
            if (table_cell(table, a, column) == table_cell(table, b, column))
                continue;
            Word longer = word_copy(&wait, 1);
            word_append(&longer, table->columns.at[column].at, table->columns.at[column].len);
            bool added = table_add_column(table, longer.at, longer.len);
            VEC_FREE(&longer);
            if (added)
                return true;
        }
    }
    return false;
}

static bool make_hypothesis(struct learner *learner)
{
    struct mealy *mealy = NULL;
    do {
        mealy_free(mealy);
        if (!table_close(&learner->table))
            return false;
        mealy = table_hypothesis(&learner->table);
    } while (add_column_for_second_wait(&learner->table, mealy));
    mealy_free(learner->hypothesis);
    learner->hypothesis = mealy;
    return teacher_notify(learner->teacher, (struct learner_event){.kind = LEARNER_HYPOTHESIS});
}

static bool run_plan(const struct teacher *teacher, struct bound_check *check, Word *counterexample)
{
    struct planner *planner = planner_new(check, teacher->longest_run);
    struct test_batch batch = {teacher, check->mealy, .counterexample = counterexample};
    Word word = {0};
    bool ok = true;
    while (ok && !counterexample->len && planner_next(planner, &word))
        ok = test_batch_post(&batch, &(struct query){.word = &word, .reason = RUN_CHECK}) &&
             teacher_notify(teacher,
                            (struct learner_event){LEARNER_PROGRESS, .total = check->total,
                                                   .done = check->total - (double)check->left});
    VEC_FREE(&word);
    planner_free(planner);
    return test_batch_finish(&batch, ok);
}

/* The hypothesis passes only when a reading of the tree alone leaves no test unseen. */
static bool check_bound(struct learner *learner, struct bound_check *check, Word *counterexample,
                        enum finder *finder)
{
    const struct teacher *teacher = learner->teacher;
    for (bool first = true;; first = false) {
        bound_check_free(check);
        if (!bound_check_init(check, learner->hypothesis, learner->config.bound))
            return teacher_notify(
                       teacher, (struct learner_event){LEARNER_CHECKING, .total = check->total}) &&
                   conclude(learner, LEARNING_TOO_MANY_TESTS);
        *finder = first ? FOUND_IN_TREE : FOUND_BY_CHECK;
        if (!bound_check_read_tree(check, teacher->tree, counterexample) || !check->left)
            return true;
        *finder = FOUND_BY_CHECK;
        if (!teacher_notify(teacher,
                            (struct learner_event){LEARNER_CHECKING, .total = check->total,
                                                   .done = check->total - (double)check->left}) ||
            !run_plan(teacher, check, counterexample))
            return false;
        if (counterexample->len)
            return true;
    }
}

static bool find_counterexample(struct learner *learner, Word *counterexample, enum finder *finder)
{
    const struct teacher *teacher = learner->teacher;
    if (teacher->check_restrictions(teacher->context, learner->hypothesis, counterexample)) {
        *finder = FOUND_BY_PURPOSE;
        return true;
    }
    struct bound_check check = {0};
    bool ok = check_bound(learner, &check, counterexample, finder);
    if (ok && !counterexample->len && !learner->config.probed) {
        size_t nodes = teacher->tree->nodes.len;
        *finder = FOUND_BY_PROBE;
        ok = probe_hypothesis(teacher, &check, &learner->config.probes, counterexample);
        /* Where a word takes several runs, the others may have shown something too. */
        if (ok && !counterexample->len && !teacher->tree->letters->chains &&
            teacher->tree->nodes.len > nodes)
            bound_check_read_tree(&check, teacher->tree, counterexample);
    }
    bound_check_free(&check);
    return ok;
}

/* Asks for the word, trusted, and cuts it after the first answer that the hypothesis gets wrong. */
static bool confirm(const struct learner *learner, Word *word)
{
    const struct teacher *teacher = learner->teacher;
    if (!teacher_ask(teacher,
                     &(struct query){word, RUN_COUNTEREXAMPLE, teacher->trust, ASK_UNTIL_KNOWN}))
        return false;
    word->len = test_batch_disagreement(teacher->tree, learner->hypothesis, word);
    return true;
}

/* Replaces each variant by its primary. If the surprise goes with them, they caused it. */
static bool use_primaries(struct learner *learner, Word *word)
{
    Word plain = word_copy(word->at, word->len);
    VEC_FOREACH (letter, &plain)
        *letter = learner->table.letters->at[*letter].primary;
    bool ok = confirm(learner, &plain);
    if (ok && !plain.len) {
        plain.len = word->len;
        learner->words[0] = plain;
        learner->words[1] = word_copy(word->at, word->len);
        return conclude(learner, LEARNING_VARIANTS);
    }
    VEC_FREE(word);
    *word = plain;
    return ok;
}

static bool refine(struct learner *learner, Word *word, enum finder finder)
{
    const struct teacher *teacher = learner->teacher;
    size_t split = 0;
    learner->config.probed = false;
    if (!confirm(learner, word) || !use_primaries(learner, word) ||
        !teacher_notify(teacher, (struct learner_event){LEARNER_COUNTEREXAMPLE, .word = word,
                                                        .finder = finder}) ||
        !counterexample_analyse(teacher, learner->hypothesis, learner->config.bound, word, &split))
        return false;
    if (word->len - split > learner->config.bound && finder != FOUND_BY_PURPOSE) {
        if (!counting_detect(teacher, learner->hypothesis, word, split, &learner->counting))
            return false;
        if (learner->counting.found)
            return conclude(learner, LEARNING_COUNTING);
    }
    table_add_column(&learner->table, word->at + split, word->len - split);
    return teacher_notify(teacher, (struct learner_event){LEARNER_COLUMN, .word = word,
                                                          .split = split, .finder = finder});
}

enum learner_result learner_run(struct learner *learner)
{
    const struct learner_config *config = &learner->config;
    Word counterexample = {0};
    bool going = !config->memo || memo_restore(&learner->table, config->memo, config->same_words);
    while (going) {
        enum finder finder = FOUND_BY_CHECK;
        counterexample.len = 0;
        going = make_hypothesis(learner) && find_counterexample(learner, &counterexample, &finder);
        if (going)
            going = counterexample.len ? refine(learner, &counterexample, finder)
                                       : conclude(learner, LEARNING_LEARNED);
    }
    VEC_FREE(&counterexample);
    return learner->result;
}
