/* Committing one folder, and taking it back to an earlier commit. What the user has staged or
 * changed outside the folder stays exactly as it is. */
#ifndef CALLSTAR_STORE_GITCHANGE_H
#define CALLSTAR_STORE_GITCHANGE_H

#include <stdbool.h>

#include "base/error.h"
#include "store/gitfolder.h"

struct gitchange {
    char short_id[8]; /* "" where the folder was as it is in the head already */
    char *branch;     /* NULL on a detached head; the caller frees it */
};

/* `needed` ends in NULL, and names files that must not be left out as ignored. No hook is run. */
bool gitchange_commit(const struct gitfolder *git, const char *message, const char *const *needed,
                      struct gitchange *made, struct error *error);

/* Changes the folder's files, and neither the index nor the head. It refuses unless some commit of
 * the folder's history has them as they are now. */
bool gitchange_restore(const struct gitfolder *git, const char *revision, struct error *error);

#endif
