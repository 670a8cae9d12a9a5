/* Which callin the deaths of a harness follow, as far as the runs can tell without an experiment.
 *
 * A death is given as the run that is blamed for it. That ends in a crash if the harness died in
 * one of its steps; otherwise the harness died in the reset after it. */
#ifndef CALLSTAR_DIAGNOSIS_DEATHS_H
#define CALLSTAR_DIAGNOSIS_DEATHS_H

#include "model/run.h"
#include "purpose/alphabet.h"

typedef VEC(const struct run *) Runs;

struct suspect {
    Sym callin;       /* or SYM_NONE */
    Runs deaths;      /* those that go on after it, shortest first */
    size_t survivors; /* the stored runs that go on after it and do not crash */
};

/* Whether the run's last step is an `err` whose detail begins with RUN_CRASH or RUN_BLOCKS. */
bool deaths_run_ends_in(const struct run *run, const char *mark);

/* How many steps of the run lead up to its first use of the callin and include it, if another
 * callin comes later; or else 0. */
size_t deaths_goes_on_after(const struct alphabet *alphabet, const struct run *run, Sym callin);

/* The callin after which most of the deaths go on. It must not be one that some other callin needs
 * in order to succeed, as `read` needs `open`. The caller frees the suspect's `deaths`. */
struct suspect deaths_find_suspect(const struct alphabet *alphabet, const Runs *deaths,
                                   const Runs *stored);

#endif
