/* Committing one folder. What the user has staged or changed outside it stays exactly as it is. */
#ifndef CALLSTAR_STORE_GITCHANGE_H
#define CALLSTAR_STORE_GITCHANGE_H

#include <stdbool.h>

#include "base/error.h"
#include "store/gitfolder.h"
#include "store/gitskip.h"

struct gitchange {
    char short_id[8];     /* "" where the folder was as it is in the head already */
    char *branch;         /* NULL on a detached head */
    SkippedFiles skipped; /* those with changes that the commit may lack */
    bool missed_hook;     /* git would have run a post-commit hook */
    bool needs_git;       /* after a failure: only git itself can make this commit */
};

/* `needed` ends in NULL, and names files that must not be ignored or skipped. Call gitchange_free()
 * whatever the outcome. */
bool gitchange_commit(const struct gitfolder *git, const char *message, const char *const *needed,
                      struct gitchange *made, struct error *error);
void gitchange_free(struct gitchange *made);

#endif
