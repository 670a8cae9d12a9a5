/* What a folder holds now, as git would commit it: without stored runs and ignored files. */
#ifndef CALLSTAR_STORE_GITSTAGE_H
#define CALLSTAR_STORE_GITSTAGE_H

#include <git2.h>
#include <stdbool.h>

#include "base/error.h"
#include "store/gitfolder.h"

struct gitstage {
    git_index *index; /* the repository's, with the folder staged, in memory only */
    git_commit *head; /* NULL on an unborn branch */
    git_tree *tree;   /* the head's, with the folder as it is now */
};

/* Call gitstage_free() whatever the outcome. */
bool gitstage_build(struct gitstage *stage, const struct gitfolder *git, struct error *error);
void gitstage_free(struct gitstage *stage);

#endif
