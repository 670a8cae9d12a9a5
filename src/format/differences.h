/* What `diff` and `check` say: one sentence for each cause, gravest first. All text is cleaned. */
#ifndef CALLSTAR_FORMAT_DIFFERENCES_H
#define CALLSTAR_FORMAT_DIFFERENCES_H

#include "base/strbuf.h"
#include "model/compare.h"

struct worded_difference {
    Sym text;
    SymVec trace;  /* the inputs that show it */
    size_t states; /* in how many it shows */
};

struct differences {
    struct comparison comparison;
    const char *names[2];
    VEC(struct worded_difference) worded;
};

/* The names stand for the two sides: "the saved typestate" and "the live class". The arguments
 * have to outlive the result. */
struct differences differences_of(const struct typestate *a, const char *a_name,
                                  const struct typestate *b, const char *b_name);
void differences_free(struct differences *differences);

/* The list, or a line that says that there is none; and notes on how the two were learned. */
void differences_text(struct strbuf *out, const struct differences *differences);

#endif
