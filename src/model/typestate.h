/* The callback typestate: what callstar learns, reads, draws and compares. */
#ifndef CALLSTAR_MODEL_TYPESTATE_H
#define CALLSTAR_MODEL_TYPESTATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"

/* The result of a callin that throws under `catch`. A slash and the type follow, if that is known.
 */
#define EDGE_THROWS "throws"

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
    Sym inlined; /* the callbacks that come inside the callin, or SYM_NONE; see edge_inlined() */
};

/* A callin with no edge is an error of the class, unless it is listed in `outside`. With no
 * callback or wait edge, a wait is quiet and changes nothing. Several callback edges, or several
 * edges of one callin with different results, are a choice of the environment. */
struct state {
    Sym name; /* given by a `state` line or a model, or SYM_NONE */
    VEC(struct edge) edges;
    SymVec outside; /* the callins, and perhaps SYM_WAIT, that the purpose rules out here */
    SymVec fails;   /* those of them that are ruled out on some ways here, and fail on another */
    SymVec crashes; /* the callins whose error here is a crash of the harness */
    SymVec blocks;  /* and those whose error is that they never return */
    /* The callback comes before any callin can begin. All callins are in `outside` too, since none
     * is an error here, but it is not the purpose that keeps them out. */
    bool callback_first;
};

/* Under which assumptions a learned typestate is exact. All zero for one that was not learned. */
struct guarantee {
    char *system; /* what it ran on, or NULL */
    uint32_t bound, bound_needed, timeout_ms;
    StrVec lines; /* the purpose's alphabet and restriction lines */
};

/* A finding that rests on runs which the states and edges do not tell of. */
struct run_finding {
    Sym kind;     /* as the report names it: `reentry` or `blocks` */
    Sym text;     /* one sentence */
    Sym detail;   /* further lines, such as a stack; or SYM_NONE */
    SymVec trace; /* the inputs that lead to it */
};

struct typestate {
    char *name;
    SymVec callins;           /* in the alphabet's order, also those that are never allowed */
    VEC(struct state) states; /* the first is the initial one */
    bool synchronous;         /* the system has no `wait` */
    bool unchecked;           /* a hypothesis of a session that stopped early; it has no bound */
    bool has_clock;           /* its callin `elapse` is that of the virtual clock */
    struct guarantee guarantee;
    VEC(struct run_finding) run_findings;
    /* The verdict on each `expect` line: its kind is `holds` or `broken`, and its text the line. */
    VEC(struct run_finding) expectations;
};

/* The edge of a callin with this answer; see answer.h. */
struct edge edge_of_answer(Sym callin, Sym answer, uint32_t to);

/* The edge's inline callbacks, in order. The caller frees them. */
SymVec edge_inlined(const struct edge *edge);

/* The same, or for a callback's edge that callback. */
SymVec edge_callbacks(const struct edge *edge);

/* Whether the callin's result is an exception under `catch`. */
bool edge_throws(const struct edge *edge);

/* What the edge's input answers: a callback, SYM_QUIET, SYM_OK, or else as answer.h spells it. */
Sym edge_answer(const struct edge *edge);

static inline bool edge_same_label(const struct edge *a, const struct edge *b)
{
    return a->kind == b->kind && a->symbol == b->symbol && a->result == b->result &&
           a->inlined == b->inlined;
}

void state_free(struct state *state);

/* One with no states yet. */
struct typestate *typestate_new(const char *name);
struct typestate *typestate_copy(const struct typestate *typestate);
void typestate_free(struct typestate *typestate);

uint32_t typestate_add_state(struct typestate *typestate, Sym name);
void typestate_add_edge(struct typestate *typestate, uint32_t from, struct edge edge);

/* The state's first edge of this kind and symbol, or NULL. SYM_NONE matches any symbol. */
const struct edge *typestate_find_edge(const struct typestate *typestate, uint32_t from,
                                       enum edge_kind kind, Sym symbol);

bool typestate_has_inline(const struct typestate *typestate);

/* A copy in which each inline callback has an edge of its own. The states keep their numbers. Those
 * that are added lie inside a callin, so every callin is outside the purpose there. */
struct typestate *typestate_expand_inline(const struct typestate *typestate);

/* The state's own name, or else `s` and its number. */
Sym typestate_state_name(const struct typestate *typestate, uint32_t state);

#endif
