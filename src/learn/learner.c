#include "learn/learner.h"

#include "learn/counterexample.h"
#include "learn/counting_search.h"
#include "learn/memo.h"

enum {
    MOST_KEPT_LETTERS = 8 /* of a long counterexample: enough for a test at any usual bound */
};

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
        added = table_add_column(table, longer.at, longer.len);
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
    return ok && !learner->counting.found &&
           (counterexample->len || conclude(learner, LEARNING_LEARNED));
}

/* Under `overlap`, the hypothesis may answer a word rightly and still be wrong on where the object
 * rests along it. Rewrites the word to end in the first such wait, or to be empty. */
static void cut_at_wrong_rest(const struct learner *learner, Word *word)
{
    const struct tree *tree = learner->teacher->tree;
    Letter wait = tree->letters->wait;
    size_t len = tree->letters->limits_overlap ? word->len : 0;
    for (word->len = 1; word->len <= len; word->len++) {
        Letter letter = VEC_LAST(word);
        VEC_LAST(word) = wait;
        if (test_batch_disagreement(tree, learner->hypothesis, word))
            return;
        VEC_LAST(word) = letter;
    }
    word->len = 0;
}

/* Asks for the word, trusted, and cuts it after the first answer that the hypothesis gets wrong. */
static bool confirm(const struct learner *learner, Word *word)
{
    const struct teacher *teacher = learner->teacher;
    if (!teacher_ask(teacher, &(struct query){word, RUN_COUNTEREXAMPLE, teacher->trust,
                                              .mode = ASK_UNTIL_KNOWN}))
        return false;
    size_t len = test_batch_disagreement(teacher->tree, learner->hypothesis, word);
    if (len)
        word->len = len;
    else
        cut_at_wrong_rest(learner, word);
    return true;
}

/* Takes `candidate`, and puts it in the word's place if it refutes the hypothesis too. */
static bool try_instead(const struct learner *learner, Word candidate, Word *word, bool *taken)
{
    bool ok = confirm(learner, &candidate);
    *taken = ok && candidate.len;
    if (*taken) {
        word->len = 0;
        word_append(word, candidate.at, candidate.len);
    }
    VEC_FREE(&candidate);
    return ok;
}

/* Under `overlap` it takes a run for each callin to know that a word is allowed. A test of the
 * bound check goes wrong in its last letters, so those are first tried after their state's own
 * word. */
static bool shorten(const struct learner *learner, Word *word)
{
    const struct mealy *hypothesis = learner->hypothesis;
    bool taken = !hypothesis->letters->limits_overlap;
    for (size_t kept = 2; !taken && kept < word->len && kept <= MOST_KEPT_LETTERS; kept++) {
        Word candidate = {0};
        origin_word(hypothesis->origins, mealy_walk(hypothesis, word->at, word->len - kept),
                    &candidate);
        word_append(&candidate, word->at + word->len - kept, kept);
        if (!try_instead(learner, candidate, word, &taken))
            return false;
    }
    return true;
}

/* Takes a neutral letter out of the word wherever it is not the last. With LETTER_NONE, takes out
 * all of them. Says whether there was any. */
static bool neutral_drop(const struct letters *letters, Letter letter, Word *word)
{
    size_t len = word->len;
    word->len = 0;
    for (size_t i = 0; i < len; i++) {
        Letter it = word->at[i];
        if (i + 1 == len || !letters->at[it].neutral || (letter != LETTER_NONE && it != letter))
            word->at[word->len++] = it;
    }
    return word->len < len;
}

/* Leaves out each neutral letter that the surprise does not need, so that the rest are to blame. */
static bool blame_neutral(struct learner *learner, Word *word)
{
    const struct letters *letters = learner->table.letters;
    bool ok = confirm(learner, word), taken;
    /* A callback that they make due shows better in a wait than in what `overlap` then rules out.
     */
    AUTO_VEC Word waiting = word_copy(word->at, word->len);
    cut_at_wrong_rest(learner, &waiting);
    if (ok && waiting.len)
        ok = try_instead(learner, word_copy(waiting.at, waiting.len), word, &taken);
    for (size_t letter = 0; ok && letter < letters->len; letter++) {
        Word fewer = word_copy(word->at, word->len);
        if (neutral_drop(letters, (Letter)letter, &fewer))
            ok = try_instead(learner, fewer, word, &taken);
        else
            VEC_FREE(&fewer);
    }
    Word plain = word_copy(word->at, word->len);
    if (!ok || !neutral_drop(letters, LETTER_NONE, &plain)) {
        VEC_FREE(&plain);
        return ok;
    }
    learner->words[0] = plain;
    learner->words[1] = word_copy(word->at, word->len);
    return confirm(learner, &plain) && conclude(learner, LEARNING_NOT_NEUTRAL);
}

/* Takes out the neutral letters. If the surprise goes with them, they caused it. */
static bool drop_neutral_letters(struct learner *learner, Word *word)
{
    Word plain = word_copy(word->at, word->len);
    bool taken = !neutral_drop(learner->table.letters, LETTER_NONE, &plain);
    if (taken || !shorten(learner, &plain)) {
        VEC_FREE(&plain);
        return taken && shorten(learner, word);
    }
    return try_instead(learner, plain, word, &taken) && (taken || blame_neutral(learner, word));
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
    if (!drop_neutral_letters(learner, word) || !confirm(learner, word) ||
        !use_primaries(learner, word) ||
        !teacher_notify(teacher, (struct learner_event){LEARNER_COUNTEREXAMPLE, .word = word,
                                                        .finder = finder}) ||
        !counterexample_analyse(teacher, learner->hypothesis, learner->config.bound, word, &split))
        return false;
    /* Here the waits that the purpose forces do count, since a queue may show only in those. */
    if (word->len - split > learner->config.bound && finder != FOUND_BY_PURPOSE &&
        (!counting_detect(teacher, learner->hypothesis, word, split, &learner->counting) ||
         learner->counting.found))
        return false;
    table_add_column(&learner->table, word->at + split, word->len - split);
    return teacher_notify(teacher, (struct learner_event){LEARNER_COLUMN, .word = word,
                                                          .split = split, .finder = finder});
}

enum learner_result learner_run(struct learner *learner)
{
    const struct learner_config *config = &learner->config;
    AUTO_VEC Word word = {0};
    enum finder finder;
    if (!config->memo || memo_restore(&learner->table, config->memo, config->same_words))
        while (make_hypothesis(learner) && find_counterexample(learner, &word, &finder) &&
               refine(learner, &word, finder))
            word.len = 0;
    if (learner->counting.found)
        learner->result = LEARNING_COUNTING;
    return learner->result;
}
