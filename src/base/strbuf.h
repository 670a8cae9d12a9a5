/* A growing string. A zeroed buffer is empty; after any addition `at` ends in a NUL. */
#ifndef CALLSTAR_BASE_STRBUF_H
#define CALLSTAR_BASE_STRBUF_H

#include <stddef.h>

#include "base/xalloc.h"

struct strbuf {
    char *at;
    size_t len, cap;
};

void strbuf_add(struct strbuf *buf, const char *text);
void strbuf_addn(struct strbuf *buf, const char *bytes, size_t len);
void strbuf_addc(struct strbuf *buf, char byte);
PRINTF_LIKE(2, 3) void strbuf_addf(struct strbuf *buf, const char *format, ...);

/* Adds `separator` first, unless the buffer is empty. */
void strbuf_join(struct strbuf *buf, const char *separator, const char *text);

void strbuf_truncate(struct strbuf *buf, size_t len);
NEVER_NULL const char *strbuf_text(const struct strbuf *buf);

/* Hands the string to the caller and leaves the buffer empty. */
NEVER_NULL char *strbuf_take(struct strbuf *buf);
void strbuf_free(struct strbuf *buf);

#endif
