/* What a folder holds now, as git would commit it: without stored runs and ignored files.
 * A file that did not change, or that has to be skipped, keeps the entry that it has in the index.
 */
#ifndef CALLSTAR_STORE_GITSTAGE_H
#define CALLSTAR_STORE_GITSTAGE_H

#include <git2.h>
#include <stdbool.h>

#include "base/error.h"
#include "store/gitfolder.h"
#include "store/gitskip.h"

struct gitstage {
    git_index *index; /* the repository's, with the folder staged, in memory only */
    git_commit *head; /* NULL on an unborn branch */
    git_tree *tree;   /* the head's, with the folder as it is now */
    git_config *config;
    SkippedFiles skipped; /* only those that may differ from their entries */
};

/* Fails during a merge, a rebase and the like, and while the folder has a conflict. */
bool gitstage_check_idle(const struct gitfolder *git, struct error *error);

/* Whether a folder on the way to this path of the repository is now a file or a symbolic link. */
bool gitstage_is_blocked(const struct gitfolder *git, const char *path);

/* Call gitstage_free() whatever the outcome. */
bool gitstage_build(struct gitstage *stage, const struct gitfolder *git, struct error *error);
void gitstage_free(struct gitstage *stage);

#endif
