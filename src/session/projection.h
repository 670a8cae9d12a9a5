/* The observation tree as a pure function of the stored runs and an alphabet. */
#ifndef CALLSTAR_SESSION_PROJECTION_H
#define CALLSTAR_SESSION_PROJECTION_H

#include <stdbool.h>
#include <stddef.h>

#include "learn/tree.h"
#include "purpose/reading.h"
#include "session/overtaking.h"
#include "session/run_store.h"

/* Two runs, by index, that first differ at their move `len - 1`. */
struct stored_conflict {
    size_t runs[2];
    size_t len; /* 0 while there is none */
    bool late;  /* one run, in which a callback came after a quiet, with no callin between */
    size_t votes, dissent; /* for the first run's answer, and against it */
};

/* A move that `tolerate` has set aside, with the rest of its run. */
struct outvote {
    size_t run, move;
};

/* What the runs have shown of one outcome of a choice. */
struct branch {
    uint32_t picks;  /* how often chance has picked among it and its alternatives */
    uint32_t one_in; /* the rarest that it has been at any node, or 0 if it has never come */
};

struct projection {
    struct alphabet *alphabet;
    const struct run_store *run_store;
    struct tree tree; /* its witnesses are indices in the run store */
    struct reading reading;
    Word word;               /* the letters of its moves, under `overlap` */
    struct hash_map dissent; /* by node */

    struct stored_conflict conflict; /* the shortest */
    size_t keeps, disagree;
    VEC(struct outvote) outvotes;
    struct branch *branches; /* by the place of the outcome in the alphabet */
    bool has_given_up;
    struct overtaking overtaking;
    enum {
        PASS_FIRST,
        PASS_AGAIN,
        PASS_NEWEST
    } pass;       /* over the stored runs, or after them */
    bool revived; /* an outcome or a callin was given up too soon or too late, so the tree has to be
                     made again */
};

void projection_init(struct projection *projection, struct alphabet *alphabet,
                     const struct run_store *run_store);
void projection_free(struct projection *projection);

/* Whether the stored run counts at all under the purpose. */
bool projection_is_evidence(const struct projection *projection, size_t index);

/* After how many tries an outcome counts as impossible at a node. That is more for one that has
 * been rare at another node. */
uint32_t projection_tries(const struct projection *projection, const struct outcome *outcome);

/* Gives up the outcome that the letter expects after the node, if it has had its tries. */
bool projection_give_up(struct projection *projection, Node node, Letter letter);

/* The votes that a surprising answer needs. The more is tolerated, the more it takes. */
unsigned projection_trust(const struct projection *projection);

/* Adds the run store's newest run. `reading` is then that run's. */
void projection_add_newest(struct projection *projection);

#endif
