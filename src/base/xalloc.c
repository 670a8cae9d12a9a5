#include "base/xalloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_OUT_OF_MEMORY = 4 /* STATUS_LIMIT; error.h builds on this module */
};

static void (*restore_terminal)(void);

void xalloc_on_failure(void (*restore)(void))
{
    restore_terminal = restore;
}

static void *checked(void *memory)
{
    if (memory)
        return memory;
    if (restore_terminal)
        restore_terminal();
    fputs("callstar: out of memory; lower the bound, or restrict the purpose\n", stderr);
    _Exit(EXIT_OUT_OF_MEMORY);
}

void *xmalloc(size_t size)
{
    return checked(malloc(size ? size : 1));
}

void *xcalloc(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *xreallocarray(void *old, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes))
        return checked(NULL);
    return checked(realloc(old, bytes ? bytes : 1));
}

void *xmemdup(const void *from, size_t size)
{
    void *copy = xmalloc(size);
    return size ? memcpy(copy, from, size) : copy;
}

char *xstrdup(const char *text)
{
    return checked(strdup(text));
}

char *xstrndup(const char *text, size_t most)
{
    return checked(strndup(text, most));
}

char *xvasprintf(const char *format, va_list args)
{
    char *text = NULL;
    return checked(vasprintf(&text, format, args) < 0 ? NULL : text);
}

char *xasprintf(const char *format, ...)
{
    return XASPRINTF_ARGS(format);
}

void xalloc_free_text(char **text)
{
    free(*text);
}
