#include "learn/counting.h"

#include <string.h>

#include "base/hash.h"
#include "model/answer.h"

enum {
    FEWER_LAPS = COUNTING_LAPS * 3 / 4,
    ANSWERS_PER_LAP = 8,
    FEWEST_ANSWERS = 8, /* after COUNTING_LAPS laps, for the count to be worth comparing */
};

static Word word_of(const struct counting *counting, size_t laps, size_t drains)
{
    Word word = word_copy(counting->start.at, counting->start.len);
    for (size_t lap = 0; lap < laps; lap++)
        word_append(&word, counting->loop.at, counting->loop.len);
    word_append(&word, counting->middle.at, counting->middle.len);
    for (size_t i = 0; i < drains; i++)
        VEC_PUSH(&word, counting->drain);
    word_append(&word, counting->tail.at, counting->tail.len);
    return word;
}

/* With enough of the drain to see its end. */
static Word drained_word(const struct counting *counting, size_t laps)
{
    return word_of(counting, laps, (laps + 2) * ANSWERS_PER_LAP);
}

static Word rounds_word(const struct counting *counting, size_t laps, size_t rounds)
{
    Word word = word_of(counting, laps, 0);
    for (size_t round = 1; round < rounds; round++)
        word_append(&word, counting->tail.at, counting->tail.len);
    return word;
}

Word counting_example(const struct counting *counting, size_t number)
{
    if (counting->kind == COUNTING_ROUNDS)
        return rounds_word(counting, number, number);
    if (counting->kind == COUNTING_NESTING)
        return word_of(counting, number / 2 + 1, (number + 1) / 2);
    return counting->kind == COUNTING_ANSWER ? word_of(counting, number, 0)
                                             : drained_word(counting, number);
}

bool counting_ask(const struct teacher *teacher, const struct counting *counting, const Word *word)
{
    struct query query = {word, RUN_PROBE, 0, teacher_through_choices(teacher->tree->letters),
                          counting->assumed};
    return teacher->post(teacher->context, &query) && teacher_flush(teacher);
}

/* Collects the drain's answers until they change: callbacks until a quiet, or a callin's first
 * answer for as long as it lasts. None are kept if they never change. */
static bool measure(const struct teacher *teacher, const struct counting *counting, size_t laps,
                    SymVec *answers)
{
    const struct tree *tree = teacher->tree;
    Word word = drained_word(counting, laps);
    bool ok = counting_ask(teacher, counting, &word);
    size_t at = word.len - (laps + 2) * ANSWERS_PER_LAP;
    Node node = NODE_ROOT;
    for (size_t i = 0; node && i < at; i++)
        node = tree_step_any(tree, node, word.at[i]);
    for (; ok && node && at < word.len; at++) {
        node = tree_step_any(tree, node, counting->drain);
        Sym answer = tree_answer(tree, node);
        if (!answer || answer == SYM_QUIET || sym_ends_run(answer) ||
            (answers->len && counting->drain != tree->letters->wait && answer != answers->at[0]))
            break;
        VEC_PUSH(answers, answer);
    }
    if (at == word.len)
        answers->len = 0;
    VEC_FREE(&word);
    return ok;
}

/* Of several callbacks to a request, only the last says that it is answered. If that one comes
 * more than once, none does. */
static void name_responses(struct counting *counting, const SymVec *fewer, const SymVec *more)
{
    size_t laps = COUNTING_LAPS - FEWER_LAPS;
    if (more->len - fewer->len < 2 * laps) {
        /* Beside one that answers every request, another has come by chance. */
        size_t most = 0;
        VEC_FOREACH (answer, more)
            most = MAX(most, symvec_count(more, *answer));
        VEC_FOREACH (answer, more)
            if (symvec_count(more, *answer) >
                MIN(most >= COUNTING_LAPS ? SIZE_MAX : symvec_count(fewer, *answer),
                    FEWEST_ANSWERS / 2))
                symvec_add(&counting->responses, *answer);
        return;
    }
    for (size_t i = more->len; i--;) {
        size_t before = symvec_count(fewer, more->at[i]), after = symvec_count(more, more->at[i]);
        if (after == before + laps)
            VEC_PUSH(&counting->responses, more->at[i]);
        if (after > before)
            return;
    }
}

/* Under a choice, a chain of callbacks may have any length. So the answers have to be in proportion
 * to the laps all the way. */
static bool confirm_proportion(const struct teacher *teacher, struct counting *counting,
                               size_t full)
{
    bool ok = true;
    for (size_t laps = COUNTING_SUSPECT_LAPS; counting->found && laps < COUNTING_LAPS;
         laps += COUNTING_SUSPECT_LAPS) {
        SymVec answers = {0};
        ok = measure(teacher, counting, laps, &answers);
        size_t expected = full * laps / COUNTING_LAPS;
        counting->found =
            ok && MAX(answers.len, expected) - MIN(answers.len, expected) <= 2 + full / 8;
        VEC_FREE(&answers);
    }
    return ok;
}

static bool compare_laps(const struct teacher *teacher, struct counting *counting)
{
    SymVec fewer = {0}, more = {0};
    bool ok = measure(teacher, counting, COUNTING_LAPS, &more);
    if (ok && more.len >= FEWEST_ANSWERS)
        ok = measure(teacher, counting, FEWER_LAPS, &fewer);
    /* A buffer that fills up between the two lengths gains less than one answer a lap. */
    counting->found =
        ok && fewer.len && more.len > fewer.len &&
        (more.len - fewer.len) * COUNTING_LAPS * 4 >= more.len * (COUNTING_LAPS - FEWER_LAPS) * 3;
    if (counting->found && teacher_through_choices(teacher->tree->letters) == ASK_ONCE)
        ok = confirm_proportion(teacher, counting, more.len);
    if (counting->found && counting->drain == teacher->tree->letters->wait)
        name_responses(counting, &fewer, &more);
    VEC_FREE(&fewer);
    VEC_FREE(&more);
    return ok;
}

/* A digest of the tail's answers, or 0 if the run does not get to the tail. `count` is of the
 * drains where the pair nests, and else of the laps. */
static bool read_tail(const struct teacher *teacher, const struct counting *counting, size_t count,
                      uint64_t *digest)
{
    Word word = counting->kind == COUNTING_NESTING ? word_of(counting, COUNTING_LAPS, count)
                                                   : word_of(counting, count, 0);
    bool ok = counting_ask(teacher, counting, &word), reached = ok;
    Node node = NODE_ROOT;
    *digest = 1;
    for (size_t i = 0; reached && i < word.len; i++) {
        node = tree_step_any(teacher->tree, node, word.at[i]);
        Sym answer = tree_answer(teacher->tree, node);
        bool in_tail = i + counting->tail.len >= word.len;
        reached = answer && answer != SYM_OUTSIDE && (in_tail || !sym_ends_run(answer));
        *digest = in_tail ? hash_mix(*digest + answer) : *digest;
    }
    *digest = reached ? *digest : 0;
    VEC_FREE(&word);
    return ok;
}

/* The full count has to answer unlike every lower one, or the class may only go round a cycle. One
 * that does not count mostly shows it in the second run. */
static bool compare_tails(const struct teacher *teacher, struct counting *counting)
{
    uint64_t full, lower;
    bool ok = read_tail(teacher, counting, COUNTING_LAPS, &full);
    counting->found = ok && full;
    for (size_t count = COUNTING_LAPS - 1; counting->found && count; count--) {
        ok = read_tail(teacher, counting, count, &lower);
        counting->found = ok && lower && lower != full;
    }
    return ok;
}

/* How many rounds of the tail end in a quiet before one ends in a callback, or 0 if none does. That
 * callback is the response. */
static bool count_rounds(const struct teacher *teacher, struct counting *counting, size_t laps,
                         size_t *rounds)
{
    Word word = rounds_word(counting, laps, laps + 2);
    bool ok = counting_ask(teacher, counting, &word);
    size_t first = word.len - (laps + 2) * counting->tail.len;
    Node node = NODE_ROOT;
    *rounds = counting->responses.len = 0;
    for (size_t i = 0; ok && node && i < word.len && !counting->responses.len; i++) {
        node = tree_step_any(teacher->tree, node, word.at[i]);
        Sym answer = tree_answer(teacher->tree, node);
        if (i >= first && word.at[i] == counting->drain && answer >= SYM_RESERVED) {
            *rounds = (i - first) / counting->tail.len;
            VEC_PUSH(&counting->responses, answer);
        }
    }
    VEC_FREE(&word);
    return ok;
}

/* Each round costs a timeout, so a few laps come first. */
static bool compare_rounds(const struct teacher *teacher, struct counting *counting)
{
    static const size_t laps[] = {COUNTING_SUSPECT_LAPS, FEWER_LAPS, COUNTING_LAPS};
    bool ok = counting->found = true;
    for (size_t i = 0, before = 0, rounds; counting->found && i < COUNT_OF(laps); i++) {
        ok = count_rounds(teacher, counting, laps[i], &rounds);
        counting->found = ok && rounds > before && (!i || rounds - before >= laps[i] - laps[i - 1]);
        before = rounds;
    }
    return ok;
}

static bool compare(const struct teacher *teacher, struct counting *counting)
{
    if (counting->kind == COUNTING_ROUNDS)
        return compare_rounds(teacher, counting);
    return counting->kind == COUNTING_DRAIN ? compare_laps(teacher, counting)
                                            : compare_tails(teacher, counting);
}

/* It takes a run a lap to know that `overlap` allows the words, so that comes only after a find. */
bool counting_pump(const struct teacher *teacher, struct counting *counting)
{
    counting->assumed = true;
    if (!compare(teacher, counting))
        return false;
    if (!counting->found || !teacher->tree->letters->limits_overlap)
        return true;
    counting->assumed = false;
    counting->responses.len = 0;
    return compare(teacher, counting);
}

bool counting_name_inline_responses(const struct teacher *teacher, struct counting *counting)
{
    Word word = word_of(counting, COUNTING_LAPS, 1);
    bool ok = counting_ask(teacher, counting, &word);
    SymVec first = {0}, again = {0};
    Node node = NODE_ROOT;
    for (size_t i = 0; ok && node && i < word.len; i++) {
        node = tree_step_any(teacher->tree, node, word.at[i]);
        if (node && i + 2 >= word.len)
            answer_split(tree_answer(teacher->tree, node), i + 1 < word.len ? &first : &again);
    }
    for (size_t i = first.len; i-- && !counting->responses.len;)
        if (symvec_count(&first, first.at[i]) >= COUNTING_LAPS &&
            symvec_count(&again, first.at[i]) < COUNTING_LAPS)
            VEC_PUSH(&counting->responses, first.at[i]);
    VEC_FREE(&first);
    VEC_FREE(&again);
    VEC_FREE(&word);
    return ok;
}

void counting_free(struct counting *counting)
{
    VEC_FREE(&counting->start);
    VEC_FREE(&counting->loop);
    VEC_FREE(&counting->middle);
    VEC_FREE(&counting->tail);
    VEC_FREE(&counting->responses);
    counting->kind = COUNTING_DRAIN;
    counting->found = false;
}
