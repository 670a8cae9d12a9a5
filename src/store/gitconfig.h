/* git's configuration as git sees it, and the settings in it that libgit2 would not follow. */
#ifndef CALLSTAR_STORE_GITCONFIG_H
#define CALLSTAR_STORE_GITCONFIG_H

#include <git2.h>
#include <stdbool.h>

#include "base/error.h"
#include "store/gitfolder.h"

/* Makes the repository use the files that git would, and returns a snapshot of them for
 * git_config_free(). It fails where git has settings that libgit2 cannot see. */
git_config *gitconfig_load(const struct gitfolder *git, struct error *error);

/* NULL for a key that is absent or empty. The text lasts as long as the snapshot. */
const char *gitconfig_text(git_config *config, const char *key);
bool gitconfig_flag(git_config *config, const char *key);

/* The path that a key names, or else `otherwise`. The caller frees it. */
char *gitconfig_path(git_config *config, const char *key, const char *otherwise);

bool gitconfig_has_hook(const struct gitfolder *git, git_config *config, const char *name);

/* Fails where git would do more than libgit2 to make a commit, such as sign it or run a hook. */
bool gitconfig_check_plain_commit(const struct gitfolder *git, git_config *config,
                                  struct error *error);

/* The caller frees both signatures, whatever the outcome. */
bool gitconfig_identity(const struct gitfolder *git, git_config *config, git_signature **author,
                        git_signature **committer, struct error *error);

#endif
