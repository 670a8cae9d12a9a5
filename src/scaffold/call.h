/* Calls to a class, with an argument found for each parameter. */
#ifndef CALLSTAR_SCAFFOLD_CALL_H
#define CALLSTAR_SCAFFOLD_CALL_H

#include <stdbool.h>
#include <stddef.h>

#include "base/strbuf.h"
#include "scaffold/javap.h"
#include "scaffold/listing.h"

struct call {
    const struct java_method *method; /* NULL for no call */
    size_t gaps, listeners;           /* among its arguments */
    int cost;                         /* of two overloads, the cheaper is the better */
    bool is_typed;                    /* its type variables stand for types that we do not know */
};

struct call call_plan(const struct javap *javap, const struct java_class *class,
                      const struct java_method *method);

/* Keeps the better of the two in `best`. */
void call_offer(struct call *best, struct call other);

/* The best constructor, or static method, that gives an object of the class. */
struct call call_creation(const struct javap *javap, const struct java_class *class);

/* Appends the arguments in their brackets, and declares the listeners among them. */
void call_arguments(struct listing *listing, struct strbuf *out, const struct call *call);

/* Appends an expression that compiles, and that stops the session with a message if it runs. */
void call_gap(struct listing *listing, struct strbuf *out, const char *type);

#endif
