/* The answer side of an alphabet: what a callback or a result is called after the purpose's lines.
 */
#ifndef CALLSTAR_PURPOSE_OUTPUTS_H
#define CALLSTAR_PURPOSE_OUTPUTS_H

#include <stdbool.h>

#include "base/sym.h"
#include "purpose/line.h"

struct output {
    Sym name;
    bool ignored, error;
    const struct line *merged_by, *split_by; /* the last of each, or NULL */
    Sym unmerged;                            /* its name before `merged_by` */
};

/* A zeroed one changes nothing. */
struct outputs {
    VEC(const struct line *) lines; /* `split by`, `merge`, `ignore` and `error`, in order */
    VEC(struct output) cache;       /* by symbol, for those that no key affects */
};

/* Passes a callback's name, or a callin's result name, through the lines. */
struct output outputs_apply(struct outputs *outputs, Sym name, const char *detail);

/* The same for a callin's `ok`, which may carry a result that is observed in any case. */
struct output outputs_result(struct outputs *outputs, Sym result_name, const char *detail);

/* What the learner is told for such a result: the bare value, or SYM_OK. */
Sym outputs_answer(Sym result_name, Sym name);

/* Whether `name` is `family`, or comes from a split of it. */
bool outputs_within(Sym name, Sym family);
bool outputs_within_any(Sym name, const SymVec *families);

void outputs_free(struct outputs *outputs);

#endif
