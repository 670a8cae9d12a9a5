/* What a class's methods are for, as far as their names and types tell. */
#ifndef CALLSTAR_SCAFFOLD_MEMBERS_H
#define CALLSTAR_SCAFFOLD_MEMBERS_H

#include <stdbool.h>

#include "base/vec.h"
#include "scaffold/javap.h"

typedef VEC(const struct java_method *) MethodVec;

/* Whether `name` is one of the `words`, which have a space after each. */
bool members_is_among(const char *name, const char *words);

/* Whether its first word is: "set" begins setName and set, but not settle. */
bool members_begins_with(const char *name, const char *words);

/* Its own instance methods and then the inherited ones, without those of Object. */
MethodVec members_all(const struct javap *javap, const struct java_class *class);

/* Those through which a subclass hears from the class: the abstract ones, and the hooks. */
MethodVec members_callbacks(const struct javap *javap, const struct java_class *class,
                            bool is_listener);

/* Whether a harness, which is in another package, can extend it. */
bool members_can_extend(const struct javap *javap, const struct java_class *class);

/* Whether a client implements this in order to be called. */
bool members_is_listener(const struct javap *javap, const struct java_class *class);

/* Whether the class has the method done as work, usually on a thread of its own. */
bool members_is_work(const struct java_method *method);

#endif
