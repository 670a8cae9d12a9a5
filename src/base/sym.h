/* Interned names: equal names are equal numbers. Safe from any thread; never freed. */
#ifndef CALLSTAR_BASE_SYM_H
#define CALLSTAR_BASE_SYM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/vec.h"
#include "base/xalloc.h"

typedef uint32_t Sym;
typedef VEC(Sym) SymVec;

enum {
    SYM_NONE, /* its name is "", and so is sym_intern("") */
    SYM_WAIT,
    SYM_OK,
    SYM_QUIET,
    SYM_ERR,
    /* No text interns to these three answers, which callstar gives without a run. */
    SYM_OUTSIDE, /* a restriction rules the input out */
    SYM_CHOICE,  /* the environment picks the answer; an "expecting" input goes on from here */
    SYM_NEVER,   /* the expected answer does not come here */
    SYM_RESERVED,
};

Sym sym_intern(const char *name);
Sym sym_intern_n(const char *name, size_t len);
PRINTF_LIKE(1, 2) Sym sym_format(const char *format, ...);
NEVER_NULL const char *sym_name(Sym sym);

_Static_assert(SYM_NEVER - SYM_ERR == 3 && SYM_ERR < SYM_OUTSIDE && SYM_OUTSIDE < SYM_NEVER &&
                   SYM_ERR < SYM_CHOICE && SYM_CHOICE < SYM_NEVER,
               "sym_ends_run() tests for these four as a range");

/* Whether nothing follows this answer. */
static inline bool sym_ends_run(Sym answer)
{
    return answer >= SYM_ERR && answer <= SYM_NEVER;
}

/* The place of `sym` in `vec`, or -1. */
int symvec_find(const SymVec *vec, Sym sym);

/* Appends `sym` unless it is there; says whether it was new. */
bool symvec_add(SymVec *vec, Sym sym);
SymVec symvec_copy(const SymVec *vec);

/* Sorts by name. */
void symvec_sort(SymVec *vec);

/* The names with `separator` between them, for the caller to free. */
char *symvec_join(const SymVec *vec, const char *separator);

/* The member that `typo` most likely means, or SYM_NONE. */
Sym symvec_nearest(const SymVec *vec, const char *typo);

/* How often the symbol is among them. */
size_t symvec_count(const SymVec *syms, Sym sym);

#endif
