/* Growable arrays. A zeroed vector is empty. The macros evaluate `vec` more than once. */
#ifndef CALLSTAR_BASE_VEC_H
#define CALLSTAR_BASE_VEC_H

#include <stddef.h>
#include <stdlib.h>

#define VEC(type)        \
    struct {             \
        type *at;        \
        size_t len, cap; \
    }

/* Makes room for `want` elements in all. */
#define VEC_RESERVE(vec, want)                 \
    ((vec)->at && (size_t)(want) <= (vec)->cap \
         ? (void)0                             \
         : (void)((vec)->at = vec_grow((vec)->at, &(vec)->cap, (want), sizeof(*(vec)->at))))

/* The value must not read the vector's length. */
#define VEC_PUSH(vec, ...) \
    (VEC_RESERVE(vec, (vec)->len + 1), (void)((vec)->at[(vec)->len++] = (__VA_ARGS__)))

#define VEC_LAST(vec) ((vec)->at[(vec)->len - 1])
#define VEC_FREE(vec) (free((vec)->at), (vec)->at = NULL, (void)((vec)->len = (vec)->cap = 0))

/* Declares `item`, a pointer to each element in turn. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define VEC_FOREACH(item, vec) \
    for (__typeof__(&*(vec)->at) item = (vec)->at; item && item < (vec)->at + (vec)->len; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

__attribute__((returns_nonnull)) void *vec_grow(void *at, size_t *cap, size_t want, size_t size);

/* A vector that owns its strings. After any push, at[len] is NULL, so it also serves as argv. */
typedef VEC(char *) StrVec;

void strvec_take(StrVec *vec, char *text);
void strvec_push(StrVec *vec, const char *text);
void strvec_extend(StrVec *vec, const StrVec *more);
void strvec_free(StrVec *vec);

#endif
