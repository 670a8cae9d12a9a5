/* A Java file in the making: its imports, the names in use, and the listeners that it declares. */
#ifndef CALLSTAR_SCAFFOLD_LISTING_H
#define CALLSTAR_SCAFFOLD_LISTING_H

#include <stdbool.h>

#include "base/strbuf.h"
#include "base/sym.h"
#include "scaffold/javap.h"
#include "scaffold/members.h"

/* Zero it, and set the first two. */
struct listing {
    const struct javap *javap;
    bool android;

    SymVec imports, variables;
    SymVec listeners, listener_uses; /* each type, and the expression that gives one */
    struct strbuf declarations;      /* of the listeners */
    SymVec reported, callbacks;      /* the names that it passes to report(), and all */
    bool has_raw_types, has_gaps;
};

/* Appends a type as the file can name it, and imports it if need be. */
void listing_type(struct listing *listing, struct strbuf *out, const char *type);

/* Appends Java in which each <TYPE> goes through listing_type(). */
void listing_expand(struct listing *listing, struct strbuf *out, const char *text);

/* A new name for a variable of this type. */
const char *listing_variable(struct listing *listing, const char *type);

/* Appends the body of an anonymous class in which each of these methods reports itself. */
void listing_reporters(struct listing *listing, struct strbuf *out, const MethodVec *methods,
                       int indent);

/* Appends the import lines, in order. */
void listing_imports(const struct listing *listing, struct strbuf *out);

void listing_free(struct listing *listing);

#endif
