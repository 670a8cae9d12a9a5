/* A session's runs: in memory, and in the journal if it has one. */
#ifndef CALLSTAR_SESSION_ARCHIVE_H
#define CALLSTAR_SESSION_ARCHIVE_H

#include <stdbool.h>
#include <stddef.h>

#include "model/run.h"
#include "purpose/seen.h"
#include "session/place.h"
#include "store/journal.h"

enum {
    ARCHIVE_CHUNK = 1 << 16
};

/* A zeroed one is empty and stores nothing. Runs never move, so another thread may read those
 * that it has been told about. */
struct archive {
    struct journal *journal;
    struct run **chunks[ARCHIVE_CHUNK];
    size_t len;
    VEC(bool) discarded;
    size_t first;    /* the runs before this one were made on a class that has changed since */
    size_t doubtful; /* those before this one were made before the harness was started anew */
    struct seen seen;
};

/* Opens the purpose's journal, in place of any other, and writes the runs so far into it. The
 * journal of a read-only purpose is under XDG_STATE_HOME. */
bool archive_open(struct archive *archive, const struct place *place, bool fresh,
                  struct error *error);
bool archive_load(struct archive *archive, struct error *error);
void archive_free(struct archive *archive);

/* Takes the run, even if the journal cannot, and gives it its id. */
bool archive_add(struct archive *archive, struct run *run, struct error *error);

static inline const struct run *archive_at(const struct archive *archive, size_t index)
{
    return archive->chunks[index / ARCHIVE_CHUNK][index % ARCHIVE_CHUNK];
}

/* The index of the run with this id, or SIZE_MAX. */
size_t archive_find(const struct archive *archive, uint32_t id);

/* The run that the same harness made just before this one, or NULL. */
const struct run *archive_before(const struct archive *archive, const struct run *run);

bool archive_discard(struct archive *archive, size_t index, bool discarded, struct error *error);

/* Drops the doubtful runs and the notes for good. */
bool archive_forget(struct archive *archive, struct error *error);

/* Without a journal there are no notes, and setting one succeeds. */
char *archive_note(struct archive *archive, const char *key);
bool archive_set_note(struct archive *archive, const char *key, const char *value,
                      struct error *error);

#endif
