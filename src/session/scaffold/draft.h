/* A first harness for a Java class. */
#ifndef CALLSTAR_SESSION_SCAFFOLD_DRAFT_H
#define CALLSTAR_SESSION_SCAFFOLD_DRAFT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/sym.h"
#include "session/scaffold/javap.h"

struct draft {
    struct strbuf java;
    SymVec callins, callbacks;
    SymVec requests;   /* the callins that ask for a callback each time */
    size_t spares;     /* further callins, which are commented out */
    size_t incomplete; /* those among them that lack an argument */
    bool mentions_android;
    bool has_gap; /* it cannot make its object before the user has filled something in */
};

/* Reads the class, and writes the class `harness` for it into a zeroed draft. */
bool draft_write(struct draft *draft, struct javap *javap, const char *class_name,
                 const char *harness, bool android, struct error *error);
void draft_free(struct draft *draft);

#endif
