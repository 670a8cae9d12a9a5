/* Changing a folder of a plain repository through libgit2, so that git need not be installed. A
 * repository is plain if it uses nothing that only git follows, such as a hook or a filter. */
#ifndef CALLSTAR_STORE_GITPLAIN_H
#define CALLSTAR_STORE_GITPLAIN_H

#include "store/gitfolder.h"

/* Fails with the reason unless the repository is plain, which the functions below rely on. */
bool gitplain_check(const struct gitfolder *git, struct error *error);

/* `needed` ends in NULL, and names files that the commit must not lack if they exist. */
bool gitplain_commit(const struct gitfolder *git, const char *message, const char *const *needed,
                     struct gitchange *made, struct error *error);

/* Makes the folder's files what they are in the tree of a commit; see repo_go_back(). */
bool gitplain_go_back(const struct gitfolder *git, const struct git_tree *then,
                      struct strbuf *notes, struct error *error);

#endif
