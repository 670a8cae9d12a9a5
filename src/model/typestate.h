/* The callback typestate: what callstar learns, reads, draws and compares. */
#ifndef CALLSTAR_MODEL_TYPESTATE_H
#define CALLSTAR_MODEL_TYPESTATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"

enum edge_kind {
    EDGE_CALLIN,
    EDGE_CALLBACK,
    EDGE_WAIT, /* a quiet wait that changes the state; its symbol is SYM_WAIT */
};

struct edge {
    enum edge_kind kind;
    Sym symbol;
    Sym result; /* a callin's observed result, or SYM_NONE */
    uint32_t to;
};

/* A callin with no edge is an error of the class, unless it is listed in `outside`. With no
 * callback or wait edge, a wait is quiet and changes nothing. Several callback edges, or several
 * edges of one callin with different results, are a choice of the environment. */
struct state {
    Sym name; /* given by a `state` line or a model, or SYM_NONE */
    VEC(struct edge) edges;
    SymVec outside; /* the callins, and perhaps SYM_WAIT, that the purpose rules out here */
    SymVec crashes; /* the callins whose error here is a crash of the harness */
};

/* Under which assumptions a learned typestate is exact. All zero for one that was not learned. */
struct guarantee {
    char *system; /* what it ran on, or NULL */
    uint32_t bound, bound_needed, timeout_ms;
    StrVec lines; /* the purpose's alphabet and restriction lines */
};

struct typestate {
    char *name;
    SymVec callins;           /* in the alphabet's order, also those that are never allowed */
    VEC(struct state) states; /* the first is the initial one */
    bool synchronous;         /* the system has no `wait` */
    struct guarantee guarantee;
};

/* One with no states yet. */
struct typestate *typestate_new(const char *name);
struct typestate *typestate_copy(const struct typestate *typestate);
void typestate_free(struct typestate *typestate);

uint32_t typestate_add_state(struct typestate *typestate, Sym name);
void typestate_add_edge(struct typestate *typestate, uint32_t from, struct edge edge);

/* The state's first edge of this kind and symbol, or NULL. SYM_NONE matches any symbol. */
const struct edge *typestate_find_edge(const struct typestate *typestate, uint32_t from,
                                       enum edge_kind kind, Sym symbol);

/* The state's own name, or else `s` and its number. */
Sym typestate_state_name(const struct typestate *typestate, uint32_t state);

#endif
