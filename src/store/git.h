/* One folder of a git repository, through libgit2. Nothing outside the folder is changed. */
#ifndef CALLSTAR_STORE_GIT_H
#define CALLSTAR_STORE_GIT_H

#include <stdbool.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/vec.h"

struct git_version {
    char id[41];
    char short_id[8];
    char date[17]; /* 2024-05-17 14:03, in the author's time zone */
    char *author, *subject;
    char *body; /* the rest of the message, or "" */
};

typedef VEC(struct git_version) GitHistory;

void git_history_free(GitHistory *history);

#endif
