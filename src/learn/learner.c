#include "learn/learner.h"

#include "learn/memo.h"
#include "learn/planner.h"
#include "learn/probe.h"
#include "learn/proof.h"
#include "learn/suffix.h"
#include "learn/trial.h"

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

static bool conclude(struct learner *learner, enum verdict verdict)
{
    learner->verdict = verdict;
    return false;
}

/* A second quiet wait changes nothing. If the hypothesis says that it does, the column that tells
 * those two states apart, after a wait, reveals a state that it lacks. */
static bool mend_second_wait(struct table *table, const struct mealy *mealy)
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
    } while (mend_second_wait(&learner->table, mealy));
    mealy_free(learner->hypothesis);
    learner->hypothesis = mealy;
    return teacher_tell(learner->teacher, (struct news){.kind = NEWS_HYPOTHESIS});
}

static bool run_plan(const struct teacher *teacher, struct proof *proof, Word *counterexample)
{
    struct planner *planner = planner_new(proof, teacher->longest_run);
    struct trial trial = {teacher, proof->mealy, .counterexample = counterexample};
    Word word = {0};
    bool ok = true;
    while (ok && !counterexample->len && planner_next(planner, &word))
        ok = trial_post(&trial, &(struct question){.word = &word, .reason = RUN_CHECK}) &&
             teacher_tell(teacher, (struct news){NEWS_PROGRESS, .total = proof->total,
                                                 .done = proof->total - (double)proof->left});
    VEC_FREE(&word);
    planner_free(planner);
    return trial_finish(&trial, ok);
}

/* The hypothesis passes only when a reading of the tree alone leaves no test unseen. */
static bool check_bound(struct learner *learner, struct proof *proof, Word *counterexample,
                        enum finder *finder)
{
    const struct teacher *teacher = learner->teacher;
    for (bool first = true;; first = false) {
        proof_free(proof);
        if (!proof_init(proof, learner->hypothesis, learner->config.bound))
            return teacher_tell(teacher, (struct news){NEWS_CHECKING, .total = proof->total}) &&
                   conclude(learner, VERDICT_TOO_MANY_TESTS);
        *finder = first ? FOUND_IN_TREE : FOUND_BY_CHECK;
        if (!proof_read_tree(proof, teacher->tree, counterexample) || !proof->left)
            return true;
        *finder = FOUND_BY_CHECK;
        if (!teacher_tell(teacher, (struct news){NEWS_CHECKING, .total = proof->total,
                                                 .done = proof->total - (double)proof->left}) ||
            !run_plan(teacher, proof, counterexample))
            return false;
        if (counterexample->len)
            return true;
    }
}

static bool find_counterexample(struct learner *learner, Word *counterexample, enum finder *finder)
{
    const struct teacher *teacher = learner->teacher;
    if (teacher->challenge(teacher->context, learner->hypothesis, counterexample)) {
        *finder = FOUND_BY_PURPOSE;
        return true;
    }
    struct proof proof = {0};
    bool ok = check_bound(learner, &proof, counterexample, finder);
    if (ok && !counterexample->len && !learner->config.probed) {
        size_t nodes = teacher->tree->nodes.len;
        *finder = FOUND_BY_PROBE;
        ok = probe_hypothesis(teacher, &proof, &learner->config.probes, counterexample);
        /* Where a word takes several runs, the others may have shown something too. */
        if (ok && !counterexample->len && !teacher->tree->letters->chains &&
            teacher->tree->nodes.len > nodes)
            proof_read_tree(&proof, teacher->tree, counterexample);
    }
    proof_free(&proof);
    return ok;
}

/* Asks for the word, trusted, and cuts it after the first answer that the hypothesis gets wrong. */
static bool confirm(const struct learner *learner, Word *word)
{
    const struct teacher *teacher = learner->teacher;
    if (!teacher_ask(teacher,
                     &(struct question){word, RUN_COUNTEREXAMPLE, teacher->trust, ASK_UNTIL_KNOWN}))
        return false;
    word->len = trial_disagreement(teacher->tree, learner->hypothesis, word);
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
        return conclude(learner, VERDICT_VARIANTS);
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
        !teacher_tell(teacher,
                      (struct news){NEWS_COUNTEREXAMPLE, .word = word, .finder = finder}) ||
        !suffix_find(teacher, learner->hypothesis, learner->config.bound, word, &split))
        return false;
    if (word->len - split > learner->config.bound && finder != FOUND_BY_PURPOSE) {
        if (!counting_detect(teacher, learner->hypothesis, word, split, &learner->counting))
            return false;
        if (learner->counting.found)
            return conclude(learner, VERDICT_COUNTING);
    }
    table_add_column(&learner->table, word->at + split, word->len - split);
    return teacher_tell(teacher,
                        (struct news){NEWS_COLUMN, .word = word, .split = split, .finder = finder});
}

enum verdict learner_run(struct learner *learner)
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
                                       : conclude(learner, VERDICT_LEARNED);
    }
    VEC_FREE(&counterexample);
    return learner->verdict;
}
