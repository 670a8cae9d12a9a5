#include "learn/probe.h"

enum {
    PATIENT_WAITS = 4,      /* in a row: they find a callback that takes up to four timeouts */
    MOST_LONGER_WAITS = 16, /* states to try that in, since each costs those timeouts */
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

static bool has_callback(const struct mealy *mealy)
{
    for (uint32_t state = 0; state < mealy->states; state++)
        if (!mealy_at_rest(mealy, state))
            return true;
    return false;
}

void probe_waits(struct prober *prober)
{
    wait_longer(prober, true, 2, true);
    if (prober->teacher->misses_callback(prober->teacher->context))
        wait_longer(prober, false, PATIENT_WAITS, true);
    else if (!has_callback(prober->mealy))
        wait_longer(prober, false, 2, false);
}
