#include "learn/probe.h"

enum {
    LONGEST_DRAIN = 16 /* ends the count where callbacks go on for ever */
};

/* The wait, plain or expecting, that brings a callback here, or LETTER_NONE. */
static Letter callback_letter(const struct mealy *mealy, uint32_t state)
{
    for (size_t letter = mealy->letters->wait; letter < mealy->letters->len; letter++) {
        const struct transition *step = mealy_at(mealy, state, (Letter)letter);
        if (letters_is_wait(mealy->letters, (Letter)letter) && step->to != MEALY_END &&
            step->answer != SYM_QUIET)
            return (Letter)letter;
    }
    return LETTER_NONE;
}

/* Appends the waits for the pending callbacks, and returns how many there are. */
static size_t drain(const struct mealy *mealy, uint32_t state, Word *word)
{
    size_t count = 0;
    for (Letter letter;
         count < LONGEST_DRAIN && (letter = callback_letter(mealy, state)) != LETTER_NONE;
         count++) {
        if (word)
            VEC_PUSH(word, mealy->letters->wait);
        state = mealy_at(mealy, state, letter)->to;
    }
    return count;
}

/* For each state, the inputs that it takes until a callback is pending. */
static uint32_t *measure_distances(const struct mealy *mealy)
{
    uint32_t *distances = xcalloc(mealy->states, sizeof *distances);
    for (uint32_t state = 0; state < mealy->states; state++)
        distances[state] = drain(mealy, state, NULL) ? 0 : MEALY_END;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = mealy->states * mealy->letters->len; i--;) {
            uint32_t to = mealy->transitions[i].to;
            uint32_t *distance = &distances[i / mealy->letters->len];
            if (to != MEALY_END && distances[to] != MEALY_END && distances[to] + 1 < *distance) {
                *distance = distances[to] + 1;
                changed = true;
            }
        }
    }
    return distances;
}

/* The first letter that leads nearer to a pending callback. The state has to have a way there. */
static Letter towards_callback(const struct mealy *mealy, const uint32_t *distance, uint32_t state)
{
    for (Letter letter = 0;; letter++) {
        uint32_t to = mealy_at(mealy, state, letter)->to;
        if (to != MEALY_END && distance[to] < distance[state])
            return letter;
    }
}

/* Repeats the loop, goes to the nearest callback, makes the callin `between` unless that is
 * LETTER_NONE, drains, and waits once more. */
static void try_loop(struct prober *prober, const uint32_t *distance, uint32_t state, Letter loop,
                     Letter between, bool needed)
{
    Word word = prober_word(prober, state, loop);
    for (uint32_t lap = 1; lap < prober_laps(prober); lap++)
        VEC_PUSH(&word, loop);
    for (Letter letter; distance[state]; state = mealy_at(prober->mealy, state, letter)->to) {
        letter = towards_callback(prober->mealy, distance, state);
        VEC_PUSH(&word, letter);
    }
    if (between != LETTER_NONE) {
        VEC_PUSH(&word, between);
        state = mealy_at(prober->mealy, state, between)->to;
    }
    if (state == MEALY_END) {
        VEC_FREE(&word);
        return;
    }
    drain(prober->mealy, state, &word);
    VEC_PUSH(&word, prober->letters->wait);
    prober_try(prober, word, teacher_through_choices(prober->letters), needed);
}

/* A callin that first adds to the pending callbacks and then seems to change nothing is what a
 * counting protocol looks like from within the bound. Those loops are the suspects. */
static void try_loops(struct prober *prober, bool suspects, Letter between)
{
    const struct mealy *mealy = prober->mealy;
    uint32_t *distance = measure_distances(mealy);
    size_t letters = prober->letters->len;
    bool *suspect = xcalloc(mealy->states * letters, sizeof *suspect);
    for (size_t i = 0; i < mealy->states * letters; i++) {
        uint32_t from = (uint32_t)(i / letters), to = mealy->transitions[i].to;
        if (to != MEALY_END &&
            (drain(mealy, to, NULL) > drain(mealy, from, NULL) || distance[to] < distance[from]))
            suspect[to * letters + i % letters] = true;
    }
    for (size_t i = 0; i < mealy->states * letters; i++) {
        uint32_t state = (uint32_t)(i / letters);
        Letter letter = (Letter)(i % letters);
        if (mealy->transitions[i].to == state && suspect[i] == suspects &&
            distance[state] != MEALY_END && letters_is_primary(prober->letters, letter) &&
            !letters_is_wait(prober->letters, letter) && !prober->letters->at[letter].expects)
            try_loop(prober, distance, state, letter, between, suspects && between == LETTER_NONE);
    }
    free(suspect);
    free(distance);
}

/* The same for a count that a callin brings down again, as a pop does for a push. After many
 * steps up and one down, the hypothesis is back below, and a class that counts is not. */
static void try_nested_pairs(struct prober *prober)
{
    const struct mealy *mealy = prober->mealy;
    size_t letters = prober->letters->len;
    for (size_t i = 0; prober->letters->chains && i < mealy->states * letters; i++) {
        uint32_t from = (uint32_t)(i / letters), top = mealy->transitions[i].to;
        Letter up = (Letter)(i % letters);
        if (top == MEALY_END || top == from || mealy_at(mealy, top, up)->to != top ||
            up == prober->letters->wait || !letters_is_primary(prober->letters, up))
            continue;
        for (Letter down = 0; down < (Letter)MIN(letters, prober->letters->wait); down++) {
            if (mealy_at(mealy, top, down)->to != from ||
                !letters_is_primary(prober->letters, down))
                continue;
            Word word = prober_word(prober, top, up);
            for (uint32_t lap = 1; lap < prober_laps(prober); lap++)
                VEC_PUSH(&word, up);
            VEC_PUSH(&word, down);
            counting_tell_apart(mealy, from, top, &word);
            prober_try(prober, word, ASK_UNTIL_KNOWN, true);
        }
    }
}

void probe_suspected_counts(struct prober *prober)
{
    try_loops(prober, true, LETTER_NONE);
    try_nested_pairs(prober);
}

void probe_other_counts(struct prober *prober)
{
    const struct letters *letters = prober->letters;
    try_loops(prober, false, LETTER_NONE);
    /* A queue may be emptied all at once, and show its length only if a callin breaks in. */
    for (size_t callin = 0; callin < MIN(letters->wait, letters->len); callin++)
        if (prober_has_room(prober) && letters_is_primary(letters, (Letter)callin) &&
            !letters->at[callin].neutral)
            try_loops(prober, true, (Letter)callin);
}

/* Few probes get far under a choice, so the simplest loops are pumped there in any case. */
void probe_counts_under_choice(struct prober *prober)
{
    if (prober_has_choices(prober) && prober_is_default(prober) && !prober->config->probed &&
        prober_flush(prober))
        prober->ok = counting_search(prober->teacher, prober->mealy, prober->counting);
}
