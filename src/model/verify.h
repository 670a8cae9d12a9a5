/* Following a client's log through a typestate.
 *
 * A log has no quiet waits, and may leave out results and variants. So the verifier keeps every
 * state that the object could be in, and objects only to what none of them allows. */
#ifndef CALLSTAR_MODEL_VERIFY_H
#define CALLSTAR_MODEL_VERIFY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/hash.h"
#include "base/sym.h"
#include "base/vec.h"
#include "model/restrictions.h"
#include "model/typestate.h"
#include "model/vocabulary.h"

enum event_kind {
    EVENT_EITHER, /* the log does not say */
    EVENT_CALLIN,
    EVENT_CALLBACK,
    EVENT_WAIT, /* a whole timeout passed with no callback */
};

struct event {
    size_t line;
    enum event_kind kind;
    char *name;
    char *result; /* or NULL */
    StrVec keys, values;
    char *receiver; /* `Foo` in `Foo.connect()`, or NULL */
    bool is_call;   /* it has parentheses */
};

enum verdict {
    VERDICT_FINE,
    VERDICT_IF_LATE,   /* fine only if time passed before it, which the log does not show */
    VERDICT_IGNORED,   /* the purpose leaves this name out */
    VERDICT_UNKNOWN,   /* the typestate has no such name */
    VERDICT_MISUSE,    /* a callin that is not allowed */
    VERDICT_CRASH,     /* and which crashes */
    VERDICT_BLOCKS,    /* or which never returns */
    VERDICT_REPORTED,  /* a callback by which the class reports misuse */
    VERDICT_OUTSIDE,   /* a callin that the purpose never tried here */
    VERDICT_RULED_OUT, /* one that it rules out after this log, and that fails after another */
    VERDICT_IF_TRIED,  /* a misuse, unless the purpose rules it out after this log */
    VERDICT_CALLBACK,  /* a callback that does not come here */
    VERDICT_RESULT,    /* an allowed callin, with a result that it does not give here */
};

typedef VEC(uint32_t) StateVec;

/* Where an object may be. */
struct whereabouts {
    StateVec states; /* first those with no unlogged wait, then those after some */
    size_t prompt;   /* how many are of the first kind */
};

struct verifier {
    struct typestate *typestate; /* its own copy, with an edge for each inline callback */
    struct vocabulary vocabulary;
    struct restrictions restrictions;
    bool *marks;
    VEC(struct whereabouts) objects; /* the first is that of a log with no ids */
    struct hash_map by_id;           /* from a process and an id to a place in `objects` */
    uint32_t current;                /* the place of the object that the next event belongs to */
};

struct verifier verify_begin(const struct typestate *typestate);

/* Makes the next events those of this object; either symbol may be SYM_NONE. One that is new begins
 * in the initial state. */
void verify_select(struct verifier *verifier, Sym process, Sym id);

/* A whole timeout has passed for every object. */
void verify_wait_all(struct verifier *verifier);

/* The states move on only after VERDICT_FINE and VERDICT_IF_LATE. */
enum verdict verify_event(struct verifier *verifier, const struct event *event);
void verify_end(struct verifier *verifier);

#endif
