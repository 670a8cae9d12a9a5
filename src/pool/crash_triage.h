/* The faults of one request, and what to make of them. No I/O.
 *
 * A death is a crash of the class only once the other explanations have been ruled out:
 * - chance, by repeating it as often as odds.h asks for;
 * - replies still in the harness's buffer, by sending the suspect step in a `do` of its own;
 * - a harness that wears out, by seeing one process live through more steps than this run has;
 * - a harness that answers nothing, by seeing it answer another step of the same sort. */
#ifndef CALLSTAR_POOL_CRASH_TRIAGE_H
#define CALLSTAR_POOL_CRASH_TRIAGE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/vec.h"
#include "model/signature.h"
#include "pool/attempt.h"
#include "pool/fault_stats.h"

enum ruling {
    RULING_RETRY, /* with the attempt `next` */
    RULING_CRASH,
    RULING_GIVE_UP,
};

struct streak {
    size_t place;
    unsigned faults, hangs;
};

struct mishap {
    size_t place;
    Sym input;
    bool hang;
};

/* A zeroed one has seen no fault. Places are those of struct fault. */
struct crash_triage {
    struct attempt next;
    unsigned faults;
    VEC(struct mishap) mishaps; /* the faults outside control attempts */
    size_t answered, longest;   /* steps: in all failed tries, and sent in one */

    /* The furthest place that a try has come to, and what has happened since. */
    size_t frontier;
    unsigned tries, hangs, deaths;
    Sym suspect;
    size_t commands;
    bool died_alone, controlled;
    struct streak whole, experiment, controls;
};

enum ruling crash_triage_fault(struct crash_triage *inquiry, const struct fault_stats *odds,
                               const struct signature *signature, const struct fault *fault);

/* An experiment ended without a fault. */
void crash_triage_survived(struct crash_triage *inquiry, const struct fault_stats *odds,
                           const struct signature *signature, struct attempt attempt);

/* The request has its run of so many steps, so its faults were accidents, but for those of a crash.
 */
void crash_triage_conclude(const struct crash_triage *inquiry, struct fault_stats *odds,
                           size_t steps, bool crashed);

void crash_triage_free(struct crash_triage *inquiry);

#endif
