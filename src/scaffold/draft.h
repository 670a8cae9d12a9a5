/* The harness and the purpose's lines that a trial calls for. */
#ifndef CALLSTAR_SCAFFOLD_DRAFT_H
#define CALLSTAR_SCAFFOLD_DRAFT_H

#include "scaffold/verdict.h"

enum {
    DRAFT_JOBS = 4 /* the harnesses of a class that waits much; more JVMs would take much memory */
};

struct draft {
    char *harness;
    char *lines;          /* of purpose.conf; an empty one parts them from those about the link */
    char *gaps, *summary; /* for people; see summary.h */
    bool has_callins;
};

/* `here` is the path from the harness to the current folder. */
struct draft draft_make(const struct trial_result *result, const char *here);
void draft_free(struct draft *draft);

#endif
