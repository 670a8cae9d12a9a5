/* Runs on the harness that has every candidate as a callin.
 *
 * A session would take pains to tell a callin that blocks or crashes from an accident. The trial
 * needs no proof to leave a candidate out, so it does that at the first fault. */
#ifndef CALLSTAR_SCAFFOLD_TRIAL_H
#define CALLSTAR_SCAFFOLD_TRIAL_H

#include "link/launch.h"
#include "scaffold/outcome.h"
#include "scaffold/outline.h"

enum {
    /* A step that waits until it is quiet. Every other is the index of a candidate. */
    TRIAL_REST = -1,
};

typedef VEC(int) TrialWord;

void trial_extend(TrialWord *word, const TrialWord *more);
void trial_free_word(TrialWord *word);

struct trial {
    const struct harness_outline *outline;
    const struct link_spec *link;
    struct link_progress progress;

    const char *activity; /* for the progress line */
    TrialWord setup;      /* the steps before each word: a way to the object, then its listeners */
    size_t settled;       /* its length once it is final; a step with a flaw is then taken out */
    char **flaws;         /* by candidate: why it is not run any more, or NULL */
    bool *fatal;          /* by candidate: a harness died at a later call, which works by itself */
    bool *is_request; /* by candidate: it takes a function or a listener, and is no registration */
    bool *calls_at_once; /* by candidate: it calls its function itself, which no outcome lists */
    bool *may_block;     /* by candidate: it has blocked when it was repeated */
    struct callback_facts callbacks;
    SymVec early;     /* the callbacks that came inside the setup of the last run */
    char *last_error; /* the whole text of what was thrown last, or NULL */
    size_t runs;
    struct error failure; /* once this is set, every run fails at once */

    struct trial_runner *runner;
};

/* Set the first three fields, and zero the rest. Call trial_close() after a failure too. */
bool trial_open(struct trial *trial);
void trial_close(struct trial *trial);

/* Runs the setup and the word, and gives an outcome for each step of the word. A step that throws
 * is the last, and one that has a flaw counts as throwing. */
Outcomes trial_run(struct trial *trial, const TrialWord *word);

/* Says that the setup is final. */
void trial_settle(struct trial *trial);

/* Gives the candidate a flaw, unless it has one. */
PRINTF_LIKE(3, 4) void trial_reject(struct trial *trial, int candidate, const char *format, ...);

/* Whether this is what the languages throw for a missing value, which is seldom a class's rule. */
bool trial_lacks_value(Sym thrown);

/* Whether a callback is one with which the agents, or Node itself, report a late exception. */
bool trial_is_failure(Sym callback);

/* Gives the trial a fresh allowance. Its seconds are counted from prices for steps, runs and
 * restarts, and from real waiting, so that a busy machine makes the same choice as an idle one. */
void trial_allow(struct trial *trial, unsigned seconds);

/* Whether the trial has failed, or used up that allowance. */
bool trial_is_spent(const struct trial *trial);

/* The real time since the harness first started. */
double trial_seconds(const struct trial *trial);

/* Whether the harness cannot tell that nothing will come, so that quiet waits take their time. */
bool trial_has_slow_quiets(const struct trial *trial);

/* Whether much of the trial has gone into waiting, which several harnesses can do side by side. */
bool trial_waits_much(const struct trial *trial);

#endif
