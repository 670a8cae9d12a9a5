/* The harness and the purpose's lines that a trial calls for. */
#ifndef CALLSTAR_SCAFFOLD_DRAFT_H
#define CALLSTAR_SCAFFOLD_DRAFT_H

#include "base/strbuf.h"
#include "scaffold/outline.h"
#include "scaffold/verdict.h"

struct draft {
    char *harness;
    char *lines;      /* of purpose.conf, after those about the link */
    SymVec callins;   /* the chosen ones */
    SymVec callbacks; /* that they bring */
    SymVec spares;    /* the callins that are in the harness, but ignored */
    bool has_overlap;
    size_t resting_states; /* that the validation has found with these callins, or 0 */
};

/* `here` is the path from the harness to the current folder. */
struct draft draft_make(const struct harness_outline *outline, const struct trial_result *result,
                        const char *here);
void draft_free(struct draft *draft);

#endif
