/* The names by which a log may refer to a typestate's symbols. A client logs the class's own
 * names, while the purpose may have split, merged or ignored them. */
#ifndef CALLSTAR_MODEL_VOCABULARY_H
#define CALLSTAR_MODEL_VOCABULARY_H

#include <stdbool.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"

struct renaming {
    Sym from, to;
};

struct vocabulary {
    SymVec callins, callbacks;
    SymVec ignored, errors;
    SymVec observed;             /* the callins that have results */
    VEC(struct renaming) merges; /* in the order of their lines */
    VEC(struct renaming) splits; /* from a name to the key that splits it */
};

struct vocabulary vocabulary_of(const struct typestate *typestate);
void vocabulary_free(struct vocabulary *vocabulary);

/* Appends the members of `known` that a logged name may stand for: itself, what it was merged
 * into, each NAME/PART where it has no part, and NAME where its part plays no role. */
void vocabulary_resolve(const struct vocabulary *vocabulary, const char *name, const SymVec *known,
                        SymVec *found);

/* Whether two values are equal. Languages differ in the case of `true` and `false`. */
bool vocabulary_same_value(const char *a, const char *b);

/* Whether the name may stand for a member of the list. */
bool vocabulary_lists(const struct vocabulary *vocabulary, const char *name, const SymVec *list);

/* Whether the name, or what stands before its /PART, stands for anything. */
bool vocabulary_knows(const struct vocabulary *vocabulary, const char *name);

/* Whether the typestate depends on a value that is logged with this name. */
bool vocabulary_has_values(const struct vocabulary *vocabulary, const char *name);

#endif
