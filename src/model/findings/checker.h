/* Decides an expectation for every order of calls that a typestate has.
 *
 * A monitor runs beside the typestate, and a breadth-first search looks for the shortest way to
 * break it. Whatever the form, the monitor is one number, its credit. For `once` that is how often
 * the name may still come. For the others it is 0 while something is asked, and else 1. */
#ifndef CALLSTAR_MODEL_FINDINGS_CHECKER_H
#define CALLSTAR_MODEL_FINDINGS_CHECKER_H

#include "model/findings/expectation.h"
#include "model/walk.h"

static inline void checker_free_marks(bool **marks)
{
    free(*marks);
}

/* Frees a local array with a mark for each state when its block is left. */
#define AUTO_MARKS CLEANUP(checker_free_marks)

/* Narrows a check to the places where a rule for findings suspects a fault. Each array has a mark
 * for each state, or is NULL. */
struct focus {
    const bool *asked_in;  /* only an `after` callin from here counts, and then only waits follow */
    const bool *broken_in; /* something that never comes is only missed here */
    bool is_avoided;       /* check the rest instead, as if those places had been mended */
};

struct check_result {
    bool is_broken;
    Path path;       /* a shortest way that breaks it */
    Sym last_input;  /* after `path`: a callin that is refused, or SYM_WAIT; or SYM_NONE */
    Sym culprit;     /* the event that must not come, or the callin that is refused */
    size_t asked_at; /* the edge of `path` since which the thing has been asked */

    /* What an expectation that holds was put to. */
    bool has_after, has_name; /* such an event came at all */
    bool is_ruled_out;        /* the purpose forbids a step that could have broken it */
};

/* `focus` may be NULL. The caller frees the result's path. */
struct check_result checker_run(const struct typestate *typestate,
                                const struct expectation *expectation, const struct focus *focus);

/* The inputs that replay a broken expectation. The caller frees them. */
SymVec checker_trace(const struct check_result *result);

bool checker_is_elapse(const struct typestate *typestate, Sym callin);

/* Whether the edge is taken by a client that only lets time pass: a callback, a quiet wait, or the
 * `elapse` of a virtual clock at rest. */
bool checker_is_passive(const struct typestate *typestate, uint32_t from, const struct edge *edge);

#endif
