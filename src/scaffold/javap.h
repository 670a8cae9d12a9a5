/* Java classes without their private members, as the JDK's javap prints it. No code of theirs is
 * run. */
#ifndef CALLSTAR_SCAFFOLD_JAVAP_H
#define CALLSTAR_SCAFFOLD_JAVAP_H

#include <stdbool.h>

#include "base/error.h"
#include "base/vec.h"
#include "link/launch.h"

/* The class file format's access flags. */
enum {
    JAVA_PUBLIC = 0x1,
    JAVA_PROTECTED = 0x4,
    JAVA_STATIC = 0x8,
    JAVA_FINAL = 0x10,
    JAVA_INTERFACE = 0x200,
    JAVA_ABSTRACT = 0x400,
    JAVA_SYNTHETIC = 0x1000,
};

/* Types are erased, and written `int`, `byte[]` or `java.util.Map$Entry`. */
struct java_method {
    char *name; /* NULL for a constructor */
    char *result;
    StrVec types, names; /* of the parameters; a name is argN where the class does not say */
    char *thrown;        /* the declaration from `throws` on, or "" */
    unsigned flags;
    bool discouraged; /* deprecated, or kept out of Android's SDK */
    bool is_empty;
    bool takes_variable; /* a parameter's type is a type variable */
};

struct java_class {
    char *name;
    unsigned flags;
    bool is_generic;
    StrVec supers;  /* a class's superclass comes first */
    char *constant; /* the first, if it is an enum */
    VEC(struct java_method) methods;
};

/* The classes read so far. Zero it, and set the first two. */
struct javap {
    const StrVec *classpath;
    const struct link_progress *progress;
    VEC(struct java_class *) classes;
};

/* Reads these classes, in order, and their ancestors. One that is not there is left out. */
bool javap_read(struct javap *javap, const StrVec *names, struct error *error);
const struct java_class *javap_find(const struct javap *javap, const char *name);
void javap_free(struct javap *javap);

/* Whether this is made of identifiers and dots. */
bool javap_is_name(const char *text);

#endif
