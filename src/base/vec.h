/* Growable arrays. A zeroed vector is empty. The macros evaluate each argument once. */
#ifndef CALLSTAR_BASE_VEC_H
#define CALLSTAR_BASE_VEC_H

#include <stddef.h>
#include <stdlib.h>

#include "base/xalloc.h"

#define VEC(type)        \
    struct {             \
        type *at;        \
        size_t len, cap; \
    }

/* Makes room for `want` elements in all. */
#define VEC_RESERVE(vec, want) WITH_UNIQUE_ID(VEC_RESERVE_, vec, want)
#define VEC_RESERVE_(id, vec, want)                                                      \
    __extension__({                                                                      \
        size_t n_##id = (want);                                                          \
        __auto_type v_##id = (vec);                                                      \
        if (!v_##id->at || n_##id > v_##id->cap)                                         \
            v_##id->at = vec_grow(v_##id->at, &v_##id->cap, n_##id, sizeof *v_##id->at); \
    })

/* The value is computed first, so it may read the vector. It must not point to a compound literal
 * in the same call, which ends with the macro. */
#define VEC_PUSH(vec, ...) WITH_UNIQUE_ID(VEC_PUSH_, vec, (__VA_ARGS__))
#define VEC_PUSH_(id, vec, value)                         \
    __extension__({                                       \
        __typeof__(*(vec)->at) value_##id = (value);      \
        __auto_type to_##id = (vec);                      \
        VEC_RESERVE_(id, to_##id, to_##id->len + 1);      \
        (void)(to_##id->at[to_##id->len++] = value_##id); \
    })

#define VEC_LAST(vec) (*WITH_UNIQUE_ID(VEC_APPLY_, VEC_LAST_, vec))
#define VEC_FREE(vec) WITH_UNIQUE_ID(VEC_APPLY_, VEC_FREE_, vec)
#define VEC_LAST_(v) (&(v)->at[(v)->len - 1])
#define VEC_FREE_(v) (free((v)->at), (v)->at = NULL, (void)((v)->len = (v)->cap = 0))
#define VEC_APPLY_(id, macro, vec)  \
    __extension__({                 \
        __auto_type v_##id = (vec); \
        macro(v_##id);              \
    })

/* Declares `item`, a pointer to each element in turn. The vector must stay where it is meanwhile.
 * The outer loop runs once, to hold `vec`, so `break` and `continue` work as usual. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define VEC_FOREACH(item, vec)                                                        \
    for (__typeof__(*(vec)) *item##_in_ = (vec), *item##_done_ = NULL; !item##_done_; \
         item##_done_ = item##_in_)                                                   \
        for (__typeof__(&*item##_in_->at) item = item##_in_->at;                      \
             item && item < item##_in_->at + item##_in_->len; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* AUTO_FREE for a vector whose elements own nothing. */
#define AUTO_VEC CLEANUP(vec_release)
void vec_release(void *vec);

NEVER_NULL void *vec_grow(void *at, size_t *cap, size_t want, size_t size);

/* A vector that owns its strings. After any push, at[len] is NULL, so it also serves as argv. */
typedef VEC(char *) StrVec;

void strvec_take(StrVec *vec, char *text);
void strvec_push(StrVec *vec, const char *text);
void strvec_extend(StrVec *vec, const StrVec *more);
void strvec_free(StrVec *vec);

#endif
