/* A session's runs: in memory, and in the journal if it has one. */
#ifndef CALLSTAR_SESSION_RUN_STORE_H
#define CALLSTAR_SESSION_RUN_STORE_H

#include <stdbool.h>
#include <stddef.h>

#include "model/run.h"
#include "purpose/location.h"
#include "purpose/seen.h"
#include "store/journal.h"

enum {
    RUN_STORE_CHUNK = 1 << 16
};

typedef VEC(size_t) RunIndices;

/* A zeroed one is empty and stores nothing. Runs never move, so another thread may read those
 * that it has been told about. */
struct run_store {
    struct journal *journal;
    struct run **chunks[RUN_STORE_CHUNK];
    size_t len;
    VEC(bool) discarded;
    size_t first;    /* the runs before this one were made on a class that has changed since */
    size_t doubtful; /* those before this one were made before the harness was started anew */
    size_t untold;   /* and those before this one do not tell which callbacks were inline */
    struct seen seen;
};

/* Opens the purpose's journal, in place of any other, and writes the runs so far into it. The
 * journal of a read-only purpose is under XDG_STATE_HOME. */
bool run_store_open(struct run_store *run_store, const struct location *location, bool fresh,
                    struct error *error);
bool run_store_load(struct run_store *run_store, struct error *error);
void run_store_free(struct run_store *run_store);

/* Takes the run, even if the journal cannot, and gives it its id. */
bool run_store_add(struct run_store *run_store, struct run *run, struct error *error);

static inline const struct run *run_store_at(const struct run_store *run_store, size_t index)
{
    return run_store->chunks[index / RUN_STORE_CHUNK][index % RUN_STORE_CHUNK];
}

/* The index of the run with this id, or SIZE_MAX. */
size_t run_store_find(const struct run_store *run_store, uint32_t id);

/* The run that the same harness made just before this one, or NULL. */
const struct run *run_store_before(const struct run_store *run_store, const struct run *run);

/* Sets the runs aside, or brings them back. */
bool run_store_discard(struct run_store *run_store, const RunIndices *indices, bool discarded,
                       struct error *error);

/* Drops the doubtful runs and the notes for good. */
bool run_store_forget(struct run_store *run_store, struct error *error);

/* Without a journal there are no notes, and setting one succeeds. */
char *run_store_note(struct run_store *run_store, const char *key);
bool run_store_set_note(struct run_store *run_store, const char *key, const char *value,
                        struct error *error);

#endif
