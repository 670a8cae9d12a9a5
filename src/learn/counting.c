#include "learn/counting.h"

#include <string.h>

#include "base/hash.h"
#include "model/answer.h"

enum {
    FEWER_LAPS = COUNTING_LAPS * 3 / 4,
    ANSWERS_PER_LAP = 8,
    MOST_LOOPS = 3,
    MOST_PLAIN_LOOPS = 40,
    MOST_PAIRS = 20,
    SUSPECT_LAPS = 4,   /* of one callin, each with a new answer after it */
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
        /* Beside one that answers every request, another has come by chance. */
        size_t most = 0;
        VEC_FOREACH (answer, more)
            most = MAX(most, occurrences(more, *answer));
        VEC_FOREACH (answer, more)
            if (occurrences(more, *answer) >
                MIN(most >= COUNTING_LAPS ? SIZE_MAX : occurrences(fewer, *answer),
                    FEWEST_ANSWERS / 2))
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

/* Under a choice, a chain of callbacks may have any length. So the answers have to be in proportion
 * to the laps all the way. */
static bool confirm_proportion(const struct teacher *teacher, struct counting *counting,
                               size_t full)
{
    bool ok = true;
    for (size_t laps = SUSPECT_LAPS; counting->found && laps < COUNTING_LAPS;
         laps += SUSPECT_LAPS) {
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
    static const size_t laps[] = {SUSPECT_LAPS, FEWER_LAPS, COUNTING_LAPS};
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
static bool pump(const struct teacher *teacher, struct counting *counting)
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

/* For a queue that no one input takes from. The loop is the callin before `split`, and a round is
 * the callins after it with their wait. */
static bool pump_rounds(const struct teacher *teacher, const struct letters *letters,
                        const Word *word, size_t split, struct counting *counting)
{
    size_t end = split;
    while (end < word->len && word->at[end] != letters->wait)
        end++;
    if (counting->found || end == split || end == word->len ||
        !take_loop(letters, &(Word){word->at, split, split}, split - 1, split, counting))
        return true;
    counting->kind = COUNTING_ROUNDS;
    counting->drain = letters->wait;
    word_append(&counting->tail, word->at + split, end + 1 - split);
    bool ok = pump(teacher, counting);
    /* What a lone request brings answers it too. */
    Word lone = {(Letter[]){counting->request, letters->wait}, 2, 2};
    Sym answer = tree_answer(teacher->tree, tree_find(teacher->tree, &lone));
    if (answer >= SYM_RESERVED)
        symvec_add(&counting->responses, answer);
    return ok;
}

static bool is_plain(const struct letters *letters, size_t letter)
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
        if (!is_plain(letters, first) || !is_plain(letters, second) ||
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

bool counting_tell_apart(const struct mealy *hypothesis, uint32_t a, uint32_t b, Word *word)
{
    struct pair {
        uint32_t a, b;
    };
    VEC(struct pair) pairs = {0};
    VEC(struct origin) origins = {0};
    struct hash_map met = {0};
    VEC_PUSH(&pairs, (struct pair){a, b});
    VEC_PUSH(&origins, (struct origin){0});
    bool found = false;
    for (uint32_t at = 0; !found && at < pairs.len; at++) {
        for (Letter letter = 0; !found && letter < (Letter)hypothesis->letters->len; letter++) {
            const struct transition *x = mealy_at(hypothesis, pairs.at[at].a, letter),
                                    *y = mealy_at(hypothesis, pairs.at[at].b, letter);
            if (x->answer == SYM_OUTSIDE || y->answer == SYM_OUTSIDE ||
                !is_plain(hypothesis->letters, letter))
                continue;
            found = x->answer != y->answer;
            if (found) {
                origin_word(origins.at, at, word);
                VEC_PUSH(word, letter);
            } else if (x->to != y->to && !hash_get(&met, hash_pair(x->to, y->to))) {
                hash_put(&met, hash_pair(x->to, y->to), 1);
                VEC_PUSH(&pairs, (struct pair){x->to, y->to});
                VEC_PUSH(&origins, (struct origin){at, letter});
            }
        }
    }
    VEC_FREE(&pairs);
    VEC_FREE(&origins);
    hash_free(&met);
    return found;
}

/* Takes the first state that `up` leaves and `down` comes back to. False if there is none. */
static bool take_pair(const struct mealy *hypothesis, Letter up, Letter down,
                      struct counting *counting)
{
    counting_free(counting);
    for (uint32_t from = 0; from < hypothesis->states; from++) {
        uint32_t above = mealy_at(hypothesis, from, up)->to;
        if (above == MEALY_END || above == from || mealy_at(hypothesis, above, down)->to != from ||
            mealy_at(hypothesis, above, up)->to == MEALY_END ||
            !counting_tell_apart(hypothesis, from, above, &counting->tail))
            continue;
        counting->kind = COUNTING_NESTING;
        origin_word(hypothesis->origins, from, &counting->start);
        VEC_PUSH(&counting->loop, up);
        counting->request = up;
        counting->drain = down;
        return true;
    }
    return false;
}

static size_t times_in(const Word *word, Letter letter)
{
    size_t times = 0;
    VEC_FOREACH (other, word)
        times += *other == letter;
    return times;
}

/* With a word, only the pairs that it could be about are pumped. */
static bool pump_pairs(const struct teacher *teacher, const struct mealy *hypothesis,
                       const Word *word, struct counting *counting)
{
    const struct letters *letters = hypothesis->letters;
    size_t callins = MIN(letters->wait, letters->len), pairs = 0;
    for (size_t i = 0; i < callins * callins && pairs < MOST_PAIRS && !counting->found; i++) {
        Letter up = (Letter)(i / callins), down = (Letter)(i % callins);
        if (up == down || !is_plain(letters, up) || !is_plain(letters, down) ||
            (word && (times_in(word, up) < 2 || !times_in(word, down))) ||
            !take_pair(hypothesis, up, down, counting))
            continue;
        pairs++;
        if (!pump(teacher, counting))
            return false;
    }
    return true;
}

bool counting_detect(const struct teacher *teacher, const struct mealy *hypothesis,
                     const Word *word, size_t split, struct counting *counting)
{
    return pump_own_loops(teacher, hypothesis, word, split, counting) &&
           pump_pairs(teacher, hypothesis, word, counting) &&
           pump_plain_loops(teacher, hypothesis, counting) &&
           pump_rounds(teacher, hypothesis->letters, word, split, counting);
}

bool counting_search(const struct teacher *teacher, const struct mealy *hypothesis,
                     struct counting *counting)
{
    return pump_plain_loops(teacher, hypothesis, counting) &&
           pump_pairs(teacher, hypothesis, NULL, counting);
}

static Sym answer_in(const struct table *table, size_t state, Letter letter)
{
    const struct tree *tree = table->teacher->tree;
    return tree_answer(tree, tree_step(tree, table->rows.at[table->states.at[state]].node, letter));
}

/* Whether the newest state is the first with its answer to the letter, after several others. */
static bool has_new_answer(const struct table *table, Letter letter)
{
    size_t newest = table->states.len - 1;
    SymVec answers = {0};
    for (size_t state = 0; state < newest; state++)
        symvec_add(&answers, answer_in(table, state, letter));
    Sym answer = answer_in(table, newest, letter);
    bool is_new = answers.len >= SUSPECT_LAPS && answer && !occurrences(&answers, answer);
    VEC_FREE(&answers);
    return is_new;
}

/* An inline callback that comes once a lap answers the requests, unless it comes again for the next
 * call, as a listener's does. */
static bool name_inline_responses(const struct teacher *teacher, struct counting *counting)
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
        if (occurrences(&first, first.at[i]) >= COUNTING_LAPS &&
            occurrences(&again, first.at[i]) < COUNTING_LAPS)
            VEC_PUSH(&counting->responses, first.at[i]);
    VEC_FREE(&first);
    VEC_FREE(&again);
    VEC_FREE(&word);
    return ok;
}

/* Takes the last stretch of the word that is one callin over and over. */
static bool take_repeated(const struct letters *letters, const Word *word,
                          struct counting *counting)
{
    counting_free(counting);
    for (size_t end = word->len, start; end; end = start) {
        Letter letter = word->at[end - 1];
        for (start = end; start && word->at[start - 1] == letter;)
            start--;
        if (end - start < SUSPECT_LAPS || letters_is_wait(letters, letter))
            continue;
        counting->kind = COUNTING_ANSWER;
        counting->start = word_copy(word->at, start);
        counting->loop = word_copy(&letter, 1);
        counting->middle = word_copy(word->at + end, word->len - end);
        counting->request = letter;
        return true;
    }
    return false;
}

bool counting_in_answers(const struct table *table, struct counting *counting)
{
    const struct letters *letters = table->letters;
    Word word = {0};
    table_row_word(table, VEC_LAST(&table->states), &word);
    bool ok = true, repeats = take_repeated(letters, &word, counting);
    VEC_FREE(&word);
    for (size_t i = 0; repeats && ok && !counting->found && i < letters->len; i++) {
        if (!is_plain(letters, i) || !has_new_answer(table, (Letter)i))
            continue;
        counting->drain = (Letter)i;
        counting->tail.len = 0;
        VEC_PUSH(&counting->tail, counting->drain);
        ok = pump(table->teacher, counting);
    }
    return ok && (!counting->found || !letters->has_inline ||
                  name_inline_responses(table->teacher, counting));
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
