/* The %XX spelling that names and values have on the link and in stored runs. */
#ifndef CALLSTAR_BASE_PERCENT_H
#define CALLSTAR_BASE_PERCENT_H

#include <stddef.h>

#include "base/strbuf.h"

/* Appends `text` with space, %, /, = and control characters escaped. */
void percent_encode(struct strbuf *out, const char *text);

/* A % that begins no escape, and %00, stay as they are. The caller frees the result. */
char *percent_decode(const char *text, size_t len);

#endif
