/* A purpose in its git repository: saving it, its history, and its earlier versions.
 *
 * These touch only files, so any one thread may call them while the session runs. No text is
 * cleaned. A revision is whatever git takes for one: `HEAD~1`, a tag, an id from the history. */
#ifndef CALLSTAR_SESSION_REPO_REPO_H
#define CALLSTAR_SESSION_REPO_REPO_H

#include <stdbool.h>

#include "base/error.h"
#include "model/typestate.h"
#include "purpose/location.h"
#include "session/snapshot.h"
#include "store/gitfolder.h"

/* False only where there is no repository at all; repo_save() explains a broken one. */
bool repo_exists(const struct location *location);

/* Whether saving and going back run git, which may then use the terminal, as for a passphrase. */
bool repo_runs_git(const struct location *location);

/* Refuses a model and a read-only purpose. */
bool repo_check_changeable(const struct location *location, struct error *error);

/* Where repo_create() would make one: the user's own repository for a purpose in it, or else the
 * purpose's folder. The caller frees it. */
char *repo_proposed_folder(const struct location *location);
bool repo_create(const struct location *location, struct error *error);

/* Writes typestate.dot if the snapshot has a learned typestate, and commits the purpose's folder.
 * Without a `message`, the commit says what was refined and why. Returns a sentence for the user,
 * which the caller frees. After a failure the files are still in the folder, and where they take a
 * git that is not installed the error has the command. A model, a read-only purpose (see
 * location_adopt()) and a place with no repository are refused. */
char *repo_save(const struct snapshot *snapshot, const char *message, struct error *error);

/* Whether any of the session's refinements is not committed yet. */
bool repo_unsaved(const struct snapshot *snapshot);

/* The commits that changed the purpose, newest first. Free it with gitfolder_free_history(). */
bool repo_history(const struct location *location, GitHistory *history, struct error *error);

/* The saved typestate at a revision, or with NULL the one in the folder. For a model, the model. */
struct typestate *repo_typestate(const struct location *location, const char *revision,
                                 struct error *error);

/* Makes the folder's files what they were at the revision; the session then needs a `reload`. It
 * commits nothing, and refuses where it would overwrite changes that no commit holds. `notes` gets
 * lines about files that were left alone, each after a line break. */
bool repo_go_back(const struct location *location, const char *revision, struct strbuf *notes,
                  struct error *error);

#endif
