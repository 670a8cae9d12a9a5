/* What the rules for findings know about a typestate. "Waiting" is all that a client does who only
 * lets time pass; see checker_is_passive(). */
#ifndef CALLSTAR_MODEL_FINDINGS_FACTS_H
#define CALLSTAR_MODEL_FINDINGS_FACTS_H

#include "model/findings/checker.h"

#define FACTS_NO_STATE UINT32_MAX

struct state_facts {
    SymVec due;       /* the callbacks that waiting can bring, nearest first */
    SymVec possible;  /* those that any inputs can bring */
    uint32_t settles; /* the state that waiting ends in, or FACTS_NO_STATE if it has no end */
    bool is_settled;  /* waiting changes nothing, so the moment of a callin does not matter */
    bool is_unknown;  /* waiting leads to a wait that was not tried, or that crashes */
    bool is_open;     /* inputs lead to one that was not tried, and might bring anything */
};

struct facts {
    const struct typestate *typestate;
    struct walk walk;
    struct state_facts *of; /* by state */
    SymVec callbacks;
};

struct facts facts_of(const struct typestate *typestate);
void facts_free(struct facts *facts);

/* A false for each state. The caller frees it. */
bool *facts_new_marks(const struct facts *facts);

/* The callin's edge, or NULL if it is refused, is the clock's, or nobody knows what it brings. */
const struct edge *facts_call(const struct facts *facts, uint32_t state, Sym callin);

/* The callbacks that come on the edge, and then by waiting. The caller frees them. */
SymVec facts_brought(const struct facts *facts, const struct edge *edge);
bool facts_brings(const struct facts *facts, const struct edge *edge, Sym callback);

/* Whether no callback can ever come from this state on. FACTS_NO_STATE gives false. */
bool facts_is_over(const struct facts *facts, uint32_t state);

/* Also marks the states from which a marked one or the callback can be reached without this callin.
 * Either may be SYM_NONE. */
void facts_mark_can_reach(const struct facts *facts, bool *marks, Sym callback, Sym without);

/* The agents report an exception that nothing catches as a callback, though it is no work. So
 * it is in none of the sets of callbacks here, but for the list of all. */
bool facts_is_uncaught(Sym callback);

/* The two names that the agents give the ends of the callin's promise, or none if neither comes.
 * The caller frees them. */
SymVec facts_promise_ends(const struct facts *facts, Sym callin);
bool facts_ends_a_promise(const struct facts *facts, Sym callback);

#endif
