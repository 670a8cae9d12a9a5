#include "learn/counting.h"

#include <string.h>

#include "base/hash.h"

/* Each loop or pair that is pumped costs a few long runs, so a large alphabet gets only so many. */
enum {
    MOST_LOOPS = 3,
    MOST_PLAIN_LOOPS = 40,
    MOST_PAIRS = 20,
};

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
    for (size_t from = split; from-- && loops < MOST_LOOPS;) {
        if ((from + 1 < split && mealy_walk(hypothesis, word->at, from) != end) ||
            !take_loop(hypothesis->letters, word, from, split, counting))
            continue;
        loops++;
        if (!counting_pump(teacher, counting))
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
    if (end == split || end == word->len ||
        !take_loop(letters, &(Word){word->at, split, split}, split - 1, split, counting))
        return true;
    counting->kind = COUNTING_ROUNDS;
    counting->drain = letters->wait;
    word_append(&counting->tail, word->at + split, end + 1 - split);
    bool ok = counting_pump(teacher, counting);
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
    for (size_t i = 0; callins && i < callins * (callins + 1) && loops < MOST_PLAIN_LOOPS; i++) {
        size_t len = i < callins ? 1 : 2, second = i % callins;
        size_t first = len == 1 ? i : i / callins - 1;
        Letter laps[] = {(Letter)first, (Letter)second, (Letter)first, (Letter)second};
        uint32_t state = mealy_walk(hypothesis, laps, COUNT_OF(laps));
        if (!is_plain(letters, first) || !is_plain(letters, second) ||
            (len == 2 && first == second) || state == MEALY_END ||
            mealy_at(hypothesis, state, letters->wait)->answer == SYM_QUIET)
            continue;
        laps[len] = letters->wait;
        take_loop(letters, &(Word){laps, len + 1, len + 1}, 0, len, counting);
        loops++;
        if (!counting_pump(teacher, counting))
            return false;
    }
    return true;
}

bool counting_tell_apart(const struct mealy *hypothesis, uint32_t a, uint32_t b, Word *word)
{
    struct pair {
        uint32_t a, b;
    };
    AUTO_VEC VEC(struct pair) pairs = {0};
    AUTO_VEC VEC(struct origin) origins = {0};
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
    for (size_t i = 0; i < callins * callins && pairs < MOST_PAIRS; i++) {
        Letter up = (Letter)(i / callins), down = (Letter)(i % callins);
        if (up == down || !is_plain(letters, up) || !is_plain(letters, down) ||
            (word && (times_in(word, up) < 2 || !times_in(word, down))) ||
            !take_pair(hypothesis, up, down, counting))
            continue;
        pairs++;
        if (!counting_pump(teacher, counting))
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
    AUTO_VEC SymVec answers = {0};
    for (size_t state = 0; state < newest; state++)
        symvec_add(&answers, answer_in(table, state, letter));
    Sym answer = answer_in(table, newest, letter);
    bool is_new =
        answers.len >= COUNTING_SUSPECT_LAPS && answer && symvec_find(&answers, answer) < 0;
    return is_new;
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
        if (end - start < COUNTING_SUSPECT_LAPS || letters_is_wait(letters, letter))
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
    AUTO_VEC Word word = {0};
    table_row_word(table, VEC_LAST(&table->states), &word);
    bool repeats = take_repeated(letters, &word, counting);
    for (size_t i = 0; repeats && i < letters->len; i++) {
        if (!is_plain(letters, i) || !has_new_answer(table, (Letter)i))
            continue;
        counting->drain = (Letter)i;
        counting->tail.len = 0;
        VEC_PUSH(&counting->tail, counting->drain);
        if (!counting_pump(table->teacher, counting))
            return false;
    }
    return true;
}
