/* One folder of a git repository, through libgit2. Nothing outside the folder is ever changed.
 * Every failure is a STATUS_USAGE. */
#ifndef CALLSTAR_STORE_GITFOLDER_H
#define CALLSTAR_STORE_GITFOLDER_H

#include <stdbool.h>

#include "base/error.h"
#include "base/vec.h"

struct gitfolder_version {
    char id[41];
    char short_id[8];
    char date[17]; /* 2024-05-17 14:03, in the author's time zone */
    char *author, *subject;
    char *body; /* the rest of the message, or "" */
};

typedef VEC(struct gitfolder_version) GitHistory;

void gitfolder_free_history(GitHistory *history);

#endif
