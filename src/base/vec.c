#include "base/vec.h"

#include <string.h>

void *vec_grow(void *at, size_t *cap, size_t want, size_t size)
{
    *cap = MAX(MAX(want, 8), *cap + *cap / 2);
    return xreallocarray(at, *cap, size);
}

void vec_release(void *vec)
{
    void *at; /* the first member of every vector */
    memcpy(&at, vec, sizeof at);
    free(at);
}

void strvec_take(StrVec *vec, char *text)
{
    VEC_RESERVE(vec, vec->len + 2);
    vec->at[vec->len++] = text;
    vec->at[vec->len] = NULL;
}

void strvec_push(StrVec *vec, const char *text)
{
    strvec_take(vec, xstrdup(text));
}

void strvec_extend(StrVec *vec, const StrVec *more)
{
    VEC_FOREACH (text, more)
        strvec_push(vec, *text);
}

void strvec_free(StrVec *vec)
{
    VEC_FOREACH (text, vec)
        free(*text);
    VEC_FREE(vec);
}
