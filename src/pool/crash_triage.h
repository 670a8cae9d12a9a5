/* The faults of one request, and what to make of them. No I/O.
 *
 * A death is a crash of the class only once the other explanations have been ruled out:
 * - chance, by repeating it as often as fault_stats.h asks for;
 * - replies still in the harness's buffer, by sending the suspect step in a `do` of its own;
 * - a harness that wears out, by seeing one process live through more steps than this run has;
 * - a harness that answers nothing, by seeing it answer another step of the same sort.
 * A hang in a callin has to pass the same tests to show that the callin blocks. */
#ifndef CALLSTAR_POOL_CRASH_TRIAGE_H
#define CALLSTAR_POOL_CRASH_TRIAGE_H

#include "model/signature.h"
#include "pool/attempt.h"
#include "pool/fault_stats.h"

enum triage_decision {
    TRIAGE_RETRY,  /* with the attempt `next` */
    TRIAGE_PROVED, /* the class crashes or blocks at this step, as the fault's kind says */
    TRIAGE_GIVE_UP,
};

/* The faults in a row at one position. */
struct repeats {
    size_t position;
    unsigned faults, hangs;
};

/* The deaths, or the hangs in a callin, at the furthest position. */
struct fault_evidence {
    unsigned faults;
    bool alone; /* in one of them the step was the only one of its `do` */
};

struct past_fault {
    size_t position;
    Sym input;
    bool hang;
};

/* Zero it, and set the first two fields. Positions are those of struct fault. */
struct crash_triage {
    struct fault_stats *stats; /* shared by all the requests of a pool */
    const struct signature *signature;

    struct attempt next;
    unsigned faults;
    VEC(struct past_fault) past_faults; /* the faults outside control attempts */
    size_t answered, longest; /* the steps of all failed attempts, and the most sent in one */

    /* The furthest position that an attempt has reached, and what has happened since. */
    size_t furthest;
    unsigned tries, hangs; /* the faults since the last that was evidence, and the hangs in those */
    struct fault_evidence deaths, blocks;
    Sym suspect;     /* the step at which the harness dies or hangs */
    size_t commands; /* the `do` lines that lead up to it */
    bool controlled; /* the harness has answered a control step of the same sort */
    struct repeats whole, experiment, controls;
};

enum triage_decision crash_triage_fault(struct crash_triage *triage, const struct fault *fault);

/* An experiment ended without a fault. */
void crash_triage_survived(struct crash_triage *triage, struct attempt attempt);

/* Call it when the request has its run. Counts all faults but those of a crash, or of a callin that
 * blocks, as accidents. */
void crash_triage_conclude(const struct crash_triage *triage, size_t steps, bool crashed);

void crash_triage_free(struct crash_triage *triage);

#endif
