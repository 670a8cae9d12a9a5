/* A run as it really happened, before any alphabet is applied to it. */
#ifndef CALLSTAR_MODEL_RUN_H
#define CALLSTAR_MODEL_RUN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/strbuf.h"
#include "base/sym.h"
#include "base/vec.h"

/* A callin's `ok` with this key is an observed result without any `split ... by`. */
#define RUN_KEY_RESULT "@result"
/* On a callin's `ok`, each of these keys holds a callback that came inside the callin: its name and
 * its own keys. The harness reports it to a later wait all the same, marked with this key. */
#define RUN_KEY_INLINE "@inline"
/* The same for a callback that had already happened when the callin began. */
#define RUN_KEY_BEFORE "@before"
/* On a callback: it came on another thread than the callins. */
#define RUN_KEY_THREAD "@thread"
/* On a callin's `ok`, once for each callback that can end the request which it began. */
#define RUN_KEY_ENDS "@ends"
/* On an `err`: the type of the exception. */
#define RUN_KEY_EXCEPTION "@exception"
/* On the reply to a wait or to `elapse`: the setting of the virtual clock. */
#define RUN_KEY_CLOCK "@clock"
/* On a `quiet`: in how many milliseconds a timer of the class was due. */
#define RUN_KEY_TIMER "@timer"

/* The detail of an `err` that stands for a callin which never returned begins with this word. */
#define RUN_BLOCKS "@blocks"

/* The detail of an `err` that stands for the death of the harness begins with this word. */
#define RUN_CRASH "@crash"

struct step {
    Sym input;       /* SYM_WAIT, or the step as the link spells it: `open`, `open/a%20file` */
    Sym answer;      /* SYM_OK, SYM_ERR, SYM_QUIET, or the callback's name, decoded */
    uint32_t ms;     /* how long a wait took: its @ms, or else as the host measured it */
    uint32_t detail; /* for run_detail() */
};

/* Why a run was made. The numbers are stored in journals. */
enum run_reason {
    RUN_TABLE = 0,
    RUN_CHECK = 1,
    RUN_PROBE = 2,
    RUN_COUNTEREXAMPLE = 3,
    RUN_DIAGNOSIS = 4,
    RUN_REPLAY = 5,
    RUN_USER = 6,
};

/* One allocation with its steps and details, so free() releases it. */
struct run {
    uint32_t id; /* from 1, in the order of the journal */
    uint32_t timeout_ms, settle_ms;
    uint32_t len;
    uint16_t harness; /* its place in the pool */
    uint8_t reason;
    struct step steps[];
};

/* The rest of a step's reply as the link spells it, without @ms: `KEY=VALUE ...`, an err's text,
 * or "". */
const char *run_detail(const struct run *run, size_t step);

/* A key's decoded value in such a detail, or NULL. The caller frees it. */
char *run_value(const char *detail, const char *key);

/* Appends the detail's decoded keys and values, leaving out the protocol's own. */
void run_pairs(const char *detail, StrVec *keys, StrVec *values);

/* Appends the callbacks that a callin's detail lists under this key, and the detail of each. */
void run_listed_callbacks(const char *detail, const char *key, SymVec *names, StrVec *details);

/* Whether the step is an `err` with this mark, which is RUN_CRASH or RUN_BLOCKS. */
bool run_step_is(const struct run *run, size_t step, const char *mark);

/* How many words of the detail have this key. */
size_t run_count_key(const char *detail, const char *key);

/* Adds the values of RUN_KEY_ENDS in a callin's detail that are not among the names yet. */
void run_ends(const char *detail, SymVec *names);

/* Where the text begins in the detail of an `err`, after its keys. It is still encoded, and begins
 * with RUN_CRASH or RUN_BLOCKS if the detail does. */
const char *run_error_text(const char *detail);

/* A step's input for people: `open/a file`. */
Sym run_input_name(Sym input);

/* A run while it grows. A zeroed draft is empty. */
struct run_draft {
    VEC(struct step) steps;
    struct strbuf details;
};

/* `detail` may be NULL. */
void run_draft_add(struct run_draft *draft, Sym input, Sym answer, uint32_t ms, const char *detail);
const char *run_draft_detail(const struct run_draft *draft, size_t step);
void run_draft_clear(struct run_draft *draft);
void run_draft_free(struct run_draft *draft);

/* A run with the draft's steps, and zero in its other fields. The draft stays as it is. */
struct run *run_from_draft(const struct run_draft *draft);

/* free(), for CLEANUP. */
static inline void run_free(struct run **run)
{
    free(*run);
}

#endif
