/* One run of the re-entry check: which steps it takes, and what it has shown.
 *
 * A run with a callin inside a callback is rewritten as if the callin had been a step of its own,
 * just after that callback. It then gets the same script and the same reading as any other run. */
#ifndef CALLSTAR_SESSION_REENTRY_RUN_H
#define CALLSTAR_SESSION_REENTRY_RUN_H

#include "model/run.h"
#include "purpose/alphabet.h"

struct reentry_plan {
    struct alphabet *alphabet;
    Word word;
    /* The place of the callin under test. The letter before it brings the callback. The letters
     * after it begin with a wait, and each wait among them stands for all waits up to a quiet. */
    size_t callin;
    Sym callback;
    /* The harness's name for the callback, to make the callin inside it; SYM_NONE for after it. */
    Sym inside;
};

enum reentry_end {
    REENTRY_NOT_MADE, /* the run went another way, or the callin came in another callback */
    REENTRY_MADE,
    REENTRY_BROKEN, /* the step that should have brought the callback was an `err` */
    REENTRY_HUNG,   /* there is no run, since the harness kept failing */
};

struct reentry_outcome {
    enum reentry_end end;
    bool whole;       /* the run went on to the end of the word, or to an `err` */
    Sym callback;     /* as the harness names it */
    Sym answer;       /* of the callin: SYM_OK, SYM_ERR, or its result */
    Sym failure;      /* what the `err` was, as in "crashes"; or SYM_NONE */
    SymVec callbacks; /* all up to the first quiet after the callin, sorted */
    SymVec keys;      /* theirs, as in `onDone.status`, sorted */
    SymVec tail;      /* for each letter after the callin, its answer or a list of callbacks */
};

/* The steps that come next, as script_next() gives them. `data` is a struct reentry_plan. */
void reentry_next_steps(const void *data, const struct run_draft *so_far, SymVec *steps);

/* Whether the run makes the plan's callins, as far as it goes. This is far quicker than reading. */
bool reentry_may_follow(const struct reentry_plan *plan, const struct run *run);

struct reentry_outcome reentry_read(const struct reentry_plan *plan, const struct run *run);
void reentry_outcome_free(struct reentry_outcome *outcome);

#endif
