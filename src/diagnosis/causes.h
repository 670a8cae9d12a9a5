/* The causes that a diagnosis knows. Each has a row in the table of diagnosis.c, and is in the file
 * of its name unless a comment names another. */
#ifndef CALLSTAR_DIAGNOSIS_CAUSES_H
#define CALLSTAR_DIAGNOSIS_CAUSES_H

#include "diagnosis/experiment.h"

/* Tests for its cause. If that holds, it adds its suggestions and returns true. */
typedef bool Cause(struct experiment *experiment);

/* The steps in narrow.c find no cause. They make the runs that tell a conflict's symptom. */
Cause narrow_replay, narrow_to_odd_word, narrow_by_rate, narrow_to_fewer_inputs,
    narrow_by_more_runs;

Cause cause_variant;          /* the variant of a callin decides */
Cause cause_variant_outcome;  /* an outcome comes with only one variant; variant.c */
Cause cause_variant_unsteady; /* only one variant gets two answers, for another cause; variant.c */
Cause cause_harnesses;        /* two harnesses differ; variant.c */
Cause cause_history;          /* the run before always decides */
Cause cause_unsettled;        /* the run before sometimes interferes; history.c */
Cause cause_late;             /* a callback sometimes comes after the timeout */
Cause cause_after_quiet;      /* a callback came after a quiet wait; late.c */
Cause cause_race;             /* a pending callback races the next callin */
Cause cause_argument;         /* an argument or a merged name, earlier in the run, predicts it */
Cause cause_glitch;           /* the odd answer is rare enough to be outvoted */
Cause cause_failures;         /* too many for a glitch, and yet a clear minority; glitch.c */
Cause cause_ticks;            /* a callback comes any number of times */
Cause cause_change;           /* the odd answer was the rule once, and no longer comes */
Cause cause_chance;           /* the environment picks one of several outcomes */
Cause cause_rare_branch;      /* the same, and one of them seldom comes; chance.c */
Cause cause_outvoted_branch;  /* the same, and `tolerate` has hidden that one; chance.c */
Cause cause_final;            /* the object is gone after some callin */
Cause cause_not_neutral;      /* a callin of a `neutral` line changes the state */
Cause cause_count;            /* the class counts a callin */
Cause cause_growth;           /* the states multiply, or the check is long; cure.c */
Cause cause_inline_queue;     /* what counts is callstar's queue of inline callbacks; cure.c */

/* Whether the samples' last answers are outcomes that a `choice` could name. */
bool chance_has_outcomes(struct experiment *experiment);

/* Returns the callin of a loop that makes the requests which the class counts, and appends every
 * callback that ends one. It appends none if one request is answered again and again, as a periodic
 * job is. */
Sym request_find(const struct experiment *experiment, const struct counting *counting,
                 SymVec *ends);

/* The causes write their advice with these, from suggest.c. */
PRINTF_LIKE(3, 4)
void suggest_summary(struct experiment *experiment, enum advice_kind kind, const char *format, ...);

/* Appends a suggestion if the purpose would take it. `lines` has a command a line, or is NULL for
 * mere advice. It is freed. */
PRINTF_LIKE(3, 4) bool suggest(struct experiment *experiment, char *lines, const char *why, ...);

/* Appends a command, its names quoted as needed, and returns all of `lines` for suggest(). */
char *suggest_add(struct strbuf *lines, const char *verb, const Sym *names, size_t count,
                  const char *ending);
char *suggest_line(const char *verb, const Sym *names, size_t count);
char *suggest_merge_command(const Sym *names, size_t count);

#endif
