/* The trial's runs, on a pool whose harness has every candidate as a callin.
 *
 * A session takes pains to tell a callin that blocks or crashes from an accident. The trial needs
 * no proof to leave a candidate out, so it does that at the first fault. */
#ifndef CALLSTAR_SCAFFOLD_TRIAL_H
#define CALLSTAR_SCAFFOLD_TRIAL_H

#include "link/launch.h"
#include "scaffold/inventory.h"

enum {
    TRIAL_REST = -1, /* a step that waits until it is quiet; every other is a candidate's index */
    TRIAL_LOOK = -2, /* as the last step: the getters come at once, with no rest */
    TRIAL_MOST_GETTERS = 10, /* each adds a step to every run */
};

typedef VEC(int) TrialWord;

/* What the last step of a word did. */
struct reaction {
    bool is_known; /* false if the run did not get so far */
    bool threw;
    Sym result;       /* the type of its exception, or its result if that has few values */
    SymVec callbacks; /* inside it and in the rest after it, each once */
    bool is_late;     /* some came in the rest */
    Sym shown[TRIAL_MOST_GETTERS]; /* what the getters returned after that */
};

/* What the runs so far have shown of one candidate. */
struct call_record {
    Sym flaw;  /* why it is not run any more, or SYM_NONE */
    Sym error; /* the first line of what it threw first */
    unsigned successes;
    bool blocks_again; /* it blocked when it was repeated */
    bool is_final;     /* after it, the harness died in a call that works otherwise */
};

struct trial {
    const struct inventory *inventory;
    const struct link_spec *link;
    struct link_progress progress;

    const char *activity; /* for the progress line */
    TrialWord setup;      /* the steps before each word: a way to the object, then its listeners */
    TrialWord getters;    /* the steps after each word */
    struct call_record *records; /* by candidate */
    SymVec early;                /* the callbacks that came inside the setup of the last run */
    SymVec endless;              /* those that keep coming fast, which no reaction lists */
    uint32_t slowest_ms;         /* of the callbacks */
    bool leaves_timer;      /* on the real clock, a patient wait has ended before a timer was due */
    size_t runs, waited_ms; /* the work so far, which does not depend on the machine's load */
    /* What a run usually takes on an idle machine, without its waiting. Budgets are counted in runs
     * at this price, so that a busy machine comes to the same result. */
    size_t run_ms;
    struct error failure; /* once this is set, no reaction is known */

    struct pool *pool;
    const struct link_kind *kind;
    size_t slow_quiets; /* how many quiet waits took their whole time */
    unsigned reset_faults;
};

/* Set the first three fields, and zero the rest. Call trial_free() after a failure too. */
bool trial_open(struct trial *trial);

/* Ends the harness. What the trial has found stays. */
void trial_close(struct trial *trial);
void trial_free(struct trial *trial);

/* Forgets the waiting so far. If quiet waits took time, that may be due to threads which other
 * objects have left behind, so it starts a new harness. False if the trial has failed. */
bool trial_renew(struct trial *trial);

/* Runs the setup, the word, the last step, a rest and the getters. The caller frees the callbacks.
 */
struct reaction trial_run(struct trial *trial, const TrialWord *word, int last);

/* Whether the harness cannot tell that nothing will come, so that quiet waits take their time. */
bool trial_has_slow_quiets(const struct trial *trial);

static inline const struct candidate *trial_candidate(const struct trial *trial, int index)
{
    return &trial->inventory->candidates.at[index];
}

static inline int trial_count(const struct trial *trial)
{
    return (int)trial->inventory->candidates.len;
}

#endif
