/* Changing a folder by running git, which follows its hooks, filters and settings. git may use the
 * terminal, as for a passphrase. What it prints goes, cleaned, into the notes or the error.
 *
 * Submodules, and files marked skip-worktree or assume-unchanged, are left alone. */
#ifndef CALLSTAR_STORE_GITPROGRAM_H
#define CALLSTAR_STORE_GITPROGRAM_H

#include "store/gitfolder.h"

/* These two do what those of gitplain.h do. */
bool gitprogram_commit(const char *folder, const char *message, const char *const *needed,
                       struct gitchange *made, struct error *error);
bool gitprogram_go_back(const struct gitfolder *git, const struct git_tree *then,
                        struct strbuf *notes, struct error *error);

/* Appends the bytes that a file of the folder has in the last commit. */
bool gitprogram_read(const char *folder, const char *name, struct strbuf *bytes);

/* Lines for the user's shell: a git command on the folder, and a commit. The caller frees them. */
char *gitprogram_line(const char *folder, const char *command);
char *gitprogram_commit_line(const char *folder, const char *message_file);

#endif
