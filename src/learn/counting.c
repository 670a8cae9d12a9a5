#include "learn/counting.h"

#include <string.h>

enum {
    FEWER_LAPS = COUNTING_LAPS * 3 / 4,
    ANSWERS_PER_LAP = 8,
    MOST_LOOPS = 3,
    MOST_PLAIN_LOOPS = 40,
    FEWEST_ANSWERS = 8, /* after COUNTING_LAPS laps, for the count to be worth comparing */
};

Word counting_word(const struct counting *counting, size_t laps)
{
    Word word = word_copy(counting->start.at, counting->start.len);
    for (size_t lap = 0; lap < laps; lap++)
        word_append(&word, counting->loop.at, counting->loop.len);
    word_append(&word, counting->middle.at, counting->middle.len);
    for (size_t i = 0; i < (laps + 2) * ANSWERS_PER_LAP; i++)
        VEC_PUSH(&word, counting->drain);
    return word;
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
    Word word = counting_word(counting, laps);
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

static size_t occurrences(const SymVec *answers, Sym answer)
{
    size_t count = 0;
    VEC_FOREACH (other, answers)
        count += *other == answer;
    return count;
}

/* Of several callbacks to a request, only the last says that it is answered. If that one comes
 * more than once, none does. */
static void name_responses(struct counting *counting, const SymVec *fewer, const SymVec *more)
{
    size_t laps = COUNTING_LAPS - FEWER_LAPS;
    if (more->len - fewer->len < 2 * laps) {
        VEC_FOREACH (answer, more)
            if (occurrences(more, *answer) > MIN(occurrences(fewer, *answer), FEWEST_ANSWERS / 2))
                symvec_add(&counting->responses, *answer);
        return;
    }
    for (size_t i = more->len; i--;) {
        size_t before = occurrences(fewer, more->at[i]), after = occurrences(more, more->at[i]);
        if (after == before + laps)
            VEC_PUSH(&counting->responses, more->at[i]);
        if (after > before)
            return;
    }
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
    if (counting->found && counting->drain == teacher->tree->letters->wait)
        name_responses(counting, &fewer, &more);
    VEC_FREE(&fewer);
    VEC_FREE(&more);
    return ok;
}

/* It takes a run a lap to know that `overlap` allows the words, so that comes only after a find. */
static bool pump(const struct teacher *teacher, struct counting *counting)
{
    counting->assumed = true;
    if (!compare_laps(teacher, counting))
        return false;
    if (!counting->found || !teacher->tree->letters->limits_overlap)
        return true;
    counting->assumed = false;
    counting->responses.len = 0;
    return compare_laps(teacher, counting);
}

/* Takes the letters from `from` up to `to` as the loop. False if it has no callin. */
static bool take_loop(const struct letters *letters, const Word *word, size_t from, size_t to,
                      struct counting *counting)
{
    size_t end = word->len;
    counting_free(counting);
    counting->drain = letters->at[VEC_LAST(word)].base;
    while (end > to && letters->at[word->at[end - 1]].base == counting->drain)
        end--;
    size_t lap = to - from, start = from;
    while (start >= lap &&
           memcmp(word->at + start - lap, word->at + from, lap * sizeof(Letter)) == 0)
        start -= lap;
    counting->start = word_copy(word->at, start);
    counting->loop = word_copy(word->at + from, to - from);
    counting->middle = word_copy(word->at + to, end - to);
    counting->request = LETTER_NONE;
    VEC_FOREACH (letter, &counting->loop) {
        *letter = letters->at[*letter].base;
        if (!letters_is_wait(letters, *letter))
            counting->request = *letter;
    }
    return counting->request != LETTER_NONE;
}

/* The last letter alone is tried even where the hypothesis does not close the loop. */
static bool pump_own_loops(const struct teacher *teacher, const struct mealy *hypothesis,
                           const Word *word, size_t split, struct counting *counting)
{
    size_t loops = 0;
    uint32_t end = mealy_walk(hypothesis, word->at, split);
    for (size_t from = split; from-- && loops < MOST_LOOPS && !counting->found;) {
        if ((from + 1 < split && mealy_walk(hypothesis, word->at, from) != end) ||
            !take_loop(hypothesis->letters, word, from, split, counting))
            continue;
        loops++;
        if (!pump(teacher, counting))
            return false;
    }
    return true;
}

static bool is_plain_callin(const struct letters *letters, size_t letter)
{
    return letters_is_primary(letters, (Letter)letter) && letters->at[letter].base == letter;
}

/* Where many callins queue callbacks, no one counterexample need show a loop. So each callin, and
 * then each pair, is pumped from the start, if the hypothesis has a callback pending after it. */
static bool pump_plain_loops(const struct teacher *teacher, const struct mealy *hypothesis,
                             struct counting *counting)
{
    const struct letters *letters = hypothesis->letters;
    size_t callins = letters->wait == LETTER_NONE ? 0 : letters->wait, loops = 0;
    for (size_t i = 0;
         callins && i < callins * (callins + 1) && loops < MOST_PLAIN_LOOPS && !counting->found;
         i++) {
        size_t len = i < callins ? 1 : 2, second = i % callins,
               first = len == 1 ? i : i / callins - 1;
        Letter laps[] = {(Letter)first, (Letter)second, (Letter)first, (Letter)second};
        uint32_t state = mealy_walk(hypothesis, laps, COUNT_OF(laps));
        if (!is_plain_callin(letters, first) || !is_plain_callin(letters, second) ||
            (len == 2 && first == second) || state == MEALY_END ||
            mealy_at(hypothesis, state, letters->wait)->answer == SYM_QUIET)
            continue;
        laps[len] = letters->wait;
        take_loop(letters, &(Word){laps, len + 1, len + 1}, 0, len, counting);
        loops++;
        if (!pump(teacher, counting))
            return false;
    }
    return true;
}

bool counting_detect(const struct teacher *teacher, const struct mealy *hypothesis,
                     const Word *word, size_t split, struct counting *counting)
{
    return pump_own_loops(teacher, hypothesis, word, split, counting) &&
           pump_plain_loops(teacher, hypothesis, counting);
}

void counting_free(struct counting *counting)
{
    VEC_FREE(&counting->start);
    VEC_FREE(&counting->loop);
    VEC_FREE(&counting->middle);
    VEC_FREE(&counting->responses);
    counting->found = false;
}
