/* Allocation that cannot fail: running out of memory ends the process, here and nowhere else. */
#ifndef CALLSTAR_BASE_XALLOC_H
#define CALLSTAR_BASE_XALLOC_H

#include <stdarg.h>
#include <stddef.h>
#include <sys/param.h> /* included first, so that it cannot bring back its MIN and MAX later */

#define PRINTF_LIKE(format_at, args_at) __attribute__((format(printf, format_at, args_at)))
#define NEVER_NULL __attribute__((returns_nonnull))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Calls `macro` with a new number before its arguments. The macro puts the number in the names of
 * its variables, so that nested uses do not shadow one another. */
#define WITH_UNIQUE_ID(macro, ...) CALL_EXPANDED(macro, __COUNTER__, __VA_ARGS__)
#define CALL_EXPANDED(macro, ...) macro(__VA_ARGS__)

/* Unlike the system's, these evaluate each argument once. They are not constant expressions. */
#undef MIN
#undef MAX
#define MIN(a, b) WITH_UNIQUE_ID(PICK_, a, <, b)
#define MAX(a, b) WITH_UNIQUE_ID(PICK_, a, >, b)
#define PICK_(id, a, beats, b)                            \
    __extension__({                                       \
        __typeof__((a) + (b)) a_##id = (a), b_##id = (b); \
        a_##id beats b_##id ? a_##id : b_##id;            \
    })

NEVER_NULL void *xmalloc(size_t size);
NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL void *xreallocarray(void *old, size_t count, size_t size);
NEVER_NULL void *xmemdup(const void *from, size_t size);
NEVER_NULL char *xstrdup(const char *text);
NEVER_NULL char *xstrndup(const char *text, size_t most);
NEVER_NULL PRINTF_LIKE(1, 2) char *xasprintf(const char *format, ...);
NEVER_NULL PRINTF_LIKE(1, 0) char *xvasprintf(const char *format, va_list args);

/* In a variadic function, formats its arguments by its last named one, for the caller to free. */
#define XASPRINTF_ARGS(format)                   \
    __extension__({                              \
        va_list args_;                           \
        va_start(args_, format);                 \
        char *text_ = xvasprintf(format, args_); \
        va_end(args_);                           \
        text_;                                   \
    })

/* Before the declaration of a local variable, these release it wherever its block is left. The
 * variable needs an initialiser, and what it holds must not be returned or handed on. */
#define CLEANUP(release) __attribute__((cleanup(release)))
#define AUTO_FREE CLEANUP(xalloc_free_text)

void xalloc_free_text(char **text);

/* Names a function to call before the out-of-memory message, to give the terminal back. */
void xalloc_on_failure(void (*restore)(void));

#endif
