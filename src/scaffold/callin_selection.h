/* Which methods of a class become callins. The bound check's cost grows with the cube of their
 * number, so only a few are switched on: those most likely to change the object's state. */
#ifndef CALLSTAR_SCAFFOLD_CALLIN_SELECTION_H
#define CALLSTAR_SCAFFOLD_CALLIN_SELECTION_H

#include "base/vec.h"
#include "scaffold/call.h"
#include "scaffold/javap.h"
#include "scaffold/members.h"

enum method_role {
    ROLE_CALLIN,
    ROLE_REGISTERS, /* a listener: it is called once, in the reset */
    ROLE_SPARE,
    ROLE_INCOMPLETE,
    ROLE_BLOCKS,
    ROLE_READS,
};

struct callin_candidate {
    struct call call; /* the best overload of its name */
    enum method_role role;
};

typedef VEC(struct callin_candidate) CallinSelection;

/* `callbacks` are the methods that the harness overrides. */
CallinSelection callin_selection_make(const struct javap *javap, const struct java_class *class,
                                      const MethodVec *callbacks);

/* The call that frees the object, or NULL. */
const struct call *callin_selection_closer(const CallinSelection *selection);

#endif
