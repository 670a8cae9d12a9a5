/* Which methods of a class become callins. The bound check's cost grows with the cube of their
 * number, so only a few are switched on: those most likely to change the object's state. */
#ifndef CALLSTAR_SESSION_SCAFFOLD_LINEUP_H
#define CALLSTAR_SESSION_SCAFFOLD_LINEUP_H

#include "base/vec.h"
#include "session/scaffold/call.h"
#include "session/scaffold/javap.h"
#include "session/scaffold/members.h"

enum role {
    ROLE_CALLIN,
    ROLE_REGISTERS, /* a listener: it is called once, in the reset */
    ROLE_SPARE,
    ROLE_INCOMPLETE,
    ROLE_BLOCKS,
    ROLE_READS,
};

struct entry {
    struct call call; /* the best overload of its name */
    enum role role;
};

typedef VEC(struct entry) Lineup;

/* `callbacks` are the methods that the harness overrides. */
Lineup lineup_make(const struct javap *javap, const struct java_class *class,
                   const MethodVec *callbacks);

/* The call that frees the object, or NULL. */
const struct call *lineup_closer(const Lineup *lineup);

#endif
