#include "learn/counting.h"

#include <string.h>

#include "model/answer.h"

enum {
    FEWER_LAPS = COUNTING_LAPS * 3 / 4, /* to compare with: a buffer that is full by then shows */
    ANSWERS_PER_LAP = 8, /* the longest chain of callbacks that one request is taken to bring */
    FEWEST_ANSWERS = 8,  /* after COUNTING_LAPS laps, for the count to be worth comparing */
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

bool counting_ask(const struct teacher *teacher, const struct counting *counting, const Word *word,
                  Nodes *nodes)
{
    struct query query = {word, RUN_PROBE, 0, teacher_through_choices(teacher->tree->letters),
                          counting->assumed};
    if (!teacher->post(teacher->context, &query) || !teacher_flush(teacher))
        return false;
    Node node = NODE_ROOT;
    for (size_t i = 0; i < word->len && (node = tree_step_any(teacher->tree, node, word->at[i]));
         i++)
        VEC_PUSH(nodes, node);
    return true;
}

bool counting_ends_drain(const struct counting *counting, const struct tree *tree, Sym first,
                         Sym answer)
{
    return answer == SYM_QUIET || sym_ends_run(answer) ||
           (counting->drain != tree->letters->wait && answer != first);
}

/* Collects the answers of the drain. None are kept if it has no end. */
static bool measure(const struct teacher *teacher, const struct counting *counting, size_t laps,
                    SymVec *answers)
{
    AUTO_VEC Word word = drained_word(counting, laps);
    AUTO_VEC Nodes nodes = {0};
    bool ok = counting_ask(teacher, counting, &word, &nodes);
    size_t drains = (laps + 2) * ANSWERS_PER_LAP;
    for (size_t at = word.len - drains; at < nodes.len; at++) {
        Sym answer = tree_answer(teacher->tree, nodes.at[at]);
        if (counting_ends_drain(counting, teacher->tree, answers->len ? answers->at[0] : answer,
                                answer))
            break;
        VEC_PUSH(answers, answer);
    }
    if (answers->len == drains)
        answers->len = 0;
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
        VEC_FOREACH (answer, more) {
            size_t by_chance = FEWEST_ANSWERS / 2;
            if (most < COUNTING_LAPS)
                by_chance = MIN(by_chance, symvec_count(fewer, *answer));
            if (symvec_count(more, *answer) > by_chance)
                symvec_add(&counting->responses, *answer);
        }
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
        AUTO_VEC SymVec answers = {0};
        ok = measure(teacher, counting, laps, &answers);
        size_t expected = full * laps / COUNTING_LAPS;
        counting->found =
            ok && MAX(answers.len, expected) - MIN(answers.len, expected) <= 2 + full / 8;
    }
    return ok;
}

static bool compare_laps(const struct teacher *teacher, struct counting *counting)
{
    AUTO_VEC SymVec fewer = {0}, more = {0};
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
    return ok;
}

/* Gives the tail's answers, or none if the run does not get through the tail. `count` is of the
 * drains where the pair nests, and else of the laps. */
static bool read_tail(const struct teacher *teacher, const struct counting *counting, size_t count,
                      SymVec *answers)
{
    AUTO_VEC Word word = counting->kind == COUNTING_NESTING
                             ? word_of(counting, COUNTING_LAPS, count)
                             : word_of(counting, count, 0);
    AUTO_VEC Nodes nodes = {0};
    bool ok = counting_ask(teacher, counting, &word, &nodes);
    size_t tail = word.len - counting->tail.len;
    answers->len = 0;
    if (nodes.len && nodes.len == word.len && VEC_LAST(&nodes) != NODE_OUTSIDE &&
        !sym_ends_run(tree_answer(teacher->tree, nodes.at[tail - 1])))
        for (size_t i = tail; i < nodes.len; i++)
            VEC_PUSH(answers, tree_answer(teacher->tree, nodes.at[i]));
    return ok;
}

/* The full count has to answer unlike every lower one, or the class may only go round a cycle. One
 * that does not count mostly shows it in the second run. */
static bool compare_tails(const struct teacher *teacher, struct counting *counting)
{
    AUTO_VEC SymVec full = {0}, lower = {0};
    bool ok = read_tail(teacher, counting, COUNTING_LAPS, &full);
    counting->found = full.len;
    for (size_t count = COUNTING_LAPS - 1; counting->found && count; count--) {
        ok = read_tail(teacher, counting, count, &lower);
        counting->found = lower.len && memcmp(lower.at, full.at, full.len * sizeof(Sym)) != 0;
    }
    return ok;
}

/* How many rounds of the tail end in a quiet before one ends in a callback, or 0 if none does. That
 * callback is the response. */
static bool count_rounds(const struct teacher *teacher, struct counting *counting, size_t laps,
                         size_t *rounds)
{
    AUTO_VEC Word word = rounds_word(counting, laps, laps + 2);
    AUTO_VEC Nodes nodes = {0};
    bool ok = counting_ask(teacher, counting, &word, &nodes);
    size_t first = word.len - (laps + 2) * counting->tail.len;
    *rounds = counting->responses.len = 0;
    for (size_t i = first; i < nodes.len && !counting->responses.len; i++) {
        Sym answer = tree_answer(teacher->tree, nodes.at[i]);
        if (word.at[i] == counting->drain && answer >= SYM_RESERVED) {
            *rounds = (i - first) / counting->tail.len;
            VEC_PUSH(&counting->responses, answer);
        }
    }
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

/* Fills in `responses` for a count in one answer. An inline callback that comes once a lap answers
 * the requests, unless it comes again for the next call, as a listener's does. */
static bool name_inline_responses(const struct teacher *teacher, struct counting *counting)
{
    AUTO_VEC Word word = word_of(counting, COUNTING_LAPS, 1);
    AUTO_VEC Nodes nodes = {0};
    AUTO_VEC SymVec first = {0}, again = {0};
    bool ok = counting_ask(teacher, counting, &word, &nodes);
    for (size_t i = word.len - 2; i < nodes.len; i++)
        answer_split(tree_answer(teacher->tree, nodes.at[i]), i + 1 < word.len ? &first : &again);
    for (size_t i = first.len; i-- && !counting->responses.len;)
        if (symvec_count(&first, first.at[i]) >= COUNTING_LAPS &&
            symvec_count(&again, first.at[i]) < COUNTING_LAPS)
            VEC_PUSH(&counting->responses, first.at[i]);
    return ok;
}

static bool compare(const struct teacher *teacher, struct counting *counting)
{
    if (counting->kind == COUNTING_ROUNDS)
        return compare_rounds(teacher, counting);
    if (counting->kind == COUNTING_DRAIN)
        return compare_laps(teacher, counting);
    return compare_tails(teacher, counting) &&
           (!counting->found || counting->kind != COUNTING_ANSWER ||
            !teacher->tree->letters->has_inline || name_inline_responses(teacher, counting));
}

/* It takes a run a lap to know that `overlap` allows the words, so that comes only after a find. */
bool counting_pump(const struct teacher *teacher, struct counting *counting)
{
    counting->assumed = true;
    if (!compare(teacher, counting))
        return false;
    if (!counting->found || !teacher->tree->letters->limits_overlap)
        return !counting->found;
    counting->assumed = false;
    counting->responses.len = 0;
    return compare(teacher, counting) && !counting->found;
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
