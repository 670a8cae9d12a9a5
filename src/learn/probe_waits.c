#include "learn/probe_waits.h"

enum {
    PATIENT_WAITS = 4, /* in a row, while a declared callback has not come */
    MOST_LONGER_WAITS = 16,
};

/* Waits on after a quiet, for a callback that is always late. Such a callback shows as a state that
 * time alone changes, or else it does not show at all. */
static void wait_longer(struct prober *prober, bool changed_by_time, size_t waits, bool needed)
{
    Letter wait = prober->letters->wait;
    size_t made = 0;
    for (uint32_t state = 0; wait != LETTER_NONE && state < prober->mealy->states; state++) {
        const struct transition *step = mealy_at(prober->mealy, state, wait);
        if (step->answer != SYM_QUIET || (step->to != state) != changed_by_time ||
            (changed_by_time && mealy_at(prober->mealy, state, 0)->answer == SYM_OUTSIDE) ||
            made == MOST_LONGER_WAITS)
            continue;
        Word word = prober_word(prober, state, wait);
        for (size_t more = 1; more < waits; more++)
            VEC_PUSH(&word, wait);
        made += prober_try(prober, word, ASK_LITERALLY, needed);
    }
}

static size_t count_callbacks(const struct mealy *mealy)
{
    SymVec callbacks = {0};
    for (size_t i = 0; i < mealy->states * mealy->letters->len; i++)
        if (letters_is_wait(mealy->letters, (Letter)(i % mealy->letters->len)) &&
            mealy->transitions[i].answer >= SYM_RESERVED)
            symvec_add(&callbacks, mealy->transitions[i].answer);
    size_t count = callbacks.len;
    VEC_FREE(&callbacks);
    return count;
}

void probe_waits(struct prober *prober, size_t promised, bool needed)
{
    wait_longer(prober, true, 2, needed);
    size_t callbacks = count_callbacks(prober->mealy);
    if (callbacks < promised)
        wait_longer(prober, false, PATIENT_WAITS, needed);
    else if (!callbacks)
        wait_longer(prober, false, 2, false);
}
