/* A first harness for a Java class. */
#ifndef CALLSTAR_SCAFFOLD_HARNESS_SOURCE_H
#define CALLSTAR_SCAFFOLD_HARNESS_SOURCE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/sym.h"
#include "scaffold/javap.h"

struct harness_source {
    struct strbuf java;
    SymVec callins, callbacks;
    SymVec requests;   /* the callins that ask for a callback each time */
    size_t spares;     /* further callins, which are commented out */
    size_t incomplete; /* those among them that lack an argument */
    bool mentions_android;
    bool has_gap; /* it cannot make its object before the user has filled something in */
};

/* Reads the class, and writes the class `harness` for it into a zeroed struct. */
bool harness_source_write(struct harness_source *harness_source, struct javap *javap,
                          const char *class_name, const char *harness, bool android,
                          struct error *error);
void harness_source_free(struct harness_source *harness_source);

#endif
