/* What a commit of one folder came to, whether libgit2 or git made it. Either way, the commit has
 * no stored runs, and what the user has staged or changed outside the folder stays as it is. */
#ifndef CALLSTAR_STORE_GITCHANGE_H
#define CALLSTAR_STORE_GITCHANGE_H

#include "base/strbuf.h"

struct gitchange {
    struct strbuf short_id; /* empty where the folder was as it is in the head already */
    struct strbuf branch;   /* empty on a detached head */
    struct strbuf notes;    /* lines for the user, each after a line break */
};

#endif
