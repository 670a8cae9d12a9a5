/* The stored runs of one purpose, in SQLite. One thread uses a journal, and one session at a time.
 * Every failure is a STATUS_USAGE that names the file and the cure. */
#ifndef CALLSTAR_STORE_JOURNAL_H
#define CALLSTAR_STORE_JOURNAL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "model/run.h"

struct journal;

/* Opens or makes the journal in `folder`, which it makes too, with a .gitignore that hides all of
 * it. It refuses a journal that another session holds, a damaged one and one from a newer
 * release. With `fresh` it starts empty instead, and sets a damaged or newer file aside. */
struct journal *journal_open(const char *folder, bool fresh, struct error *error);
void journal_close(struct journal *journal);

/* Gives each stored run to `take`, which then owns it, in the order of their ids. */
bool journal_load(struct journal *journal,
                  void (*take)(void *context, struct run *run, bool discarded), void *context,
                  struct error *error);

/* Once this returns, the run survives kill -9. Its id is new to the journal. */
bool journal_append(struct journal *journal, const struct run *run, struct error *error);

/* A discarded run stays stored, so that it can be taken back. */
bool journal_set_discarded(struct journal *journal, uint32_t id, bool discarded,
                           struct error *error);

/* Notes are the session's own texts beside the runs. A missing one is NULL; the caller frees it. */
char *journal_note(struct journal *journal, const char *key);
bool journal_set_note(struct journal *journal, const char *key, const char *value,
                      struct error *error);

/* Removes every run and every note. */
bool journal_clear(struct journal *journal, struct error *error);

#endif
