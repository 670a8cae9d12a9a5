/* One run of the re-entry check: which steps it takes, and what it has shown. */
#ifndef CALLSTAR_SESSION_REENTRY_RUN_H
#define CALLSTAR_SESSION_REENTRY_RUN_H

#include "model/run.h"
#include "purpose/alphabet.h"

struct reentry_plan {
    struct alphabet *alphabet;
    /* Its last letter is the callin under test. The one before it brings the callback. */
    Word word;
    size_t inline_at; /* if that is a callin: the callback's place in its answer */
    /* The harness's name for the callback, to make the callin inside it; SYM_NONE for after it. */
    Sym inside;
    /* What follows. A wait in here stands for all the waits up to a quiet. It is empty or begins
     * with one. */
    Word tail;
};

enum reentry_end {
    REENTRY_NOT_MADE, /* the run went another way, or the callin came in another callback */
    REENTRY_MADE,
    REENTRY_BROKEN, /* the step that should have brought the callback was an `err` */
    REENTRY_HUNG,   /* there is no run, since the harness kept failing */
};

struct reentry_outcome {
    enum reentry_end end;
    Sym callback;  /* as the harness names it */
    Sym answer;    /* of the callin: SYM_OK, SYM_ERR, or its result */
    Sym error;     /* the decoded text of the first `err`, or SYM_NONE */
    SymVec tail;   /* for each letter reached, a callin's answer or a list of sorted callbacks */
    SymVec before; /* the callbacks up to the first quiet after the callin, sorted */
};

/* The steps that come next, as script_next() gives them. `data` is a struct reentry_plan. */
void reentry_next_steps(const void *data, const struct run_draft *so_far, SymVec *steps);

/* Whether the plan would have made this run. `first` are the steps that it begins with. */
bool reentry_follows(const struct reentry_plan *plan, const SymVec *first, const struct run *run);

struct reentry_outcome reentry_read(const struct reentry_plan *plan, const struct run *run);
void reentry_outcome_free(struct reentry_outcome *outcome);

#endif
