/* The observation tree as a pure function of the stored runs and an alphabet. */
#ifndef CALLSTAR_SESSION_PROJECTION_H
#define CALLSTAR_SESSION_PROJECTION_H

#include <stdbool.h>
#include <stddef.h>

#include "learn/tree.h"
#include "purpose/reading.h"
#include "session/run_store.h"

/* Two runs, by index, that first differ at their move `len - 1`. */
struct stored_conflict {
    size_t runs[2];
    size_t len; /* 0 while there is none */
    bool late;  /* one run, in which a callback came after a quiet, with no callin between */
    size_t votes, dissent; /* for the first run's answer, and against it */
};

struct projection {
    struct alphabet *alphabet;
    const struct run_store *run_store;
    struct tree tree; /* its witnesses are indices in the run store */
    struct reading reading;
    Word word;               /* the letters of its moves, under `overlap` */
    struct hash_map dissent; /* by node */

    struct stored_conflict conflict; /* the shortest */
    size_t keeps, disagree, outvoted;
    bool revived; /* an outcome that had been given up has come after all */
};

void projection_init(struct projection *projection, struct alphabet *alphabet,
                     const struct run_store *run_store);
void projection_free(struct projection *projection);

/* Whether the stored run counts at all under the purpose. */
bool projection_is_evidence(const struct projection *projection, size_t index);

/* Adds the run store's newest run. `reading` is then that run's. */
void projection_add_newest(struct projection *projection);

#endif
