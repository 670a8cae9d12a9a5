/* The bytes of a purpose.conf. Lines are added and removed so that the others stay as they are,
 * whatever their encoding and line ends. */
#ifndef CALLSTAR_PURPOSE_SOURCE_H
#define CALLSTAR_PURPOSE_SOURCE_H

#include <stddef.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "purpose/purpose.h"

/* `name` begins the messages. */
struct purpose *source_parse(const struct strbuf *source, const char *name, struct error *error);

/* These three are for a source that parses. Lines count from 1. */
void source_append(struct strbuf *source, const char *line);
void source_remove(struct strbuf *source, size_t number);
void source_replace(struct strbuf *source, size_t number, const char *line);

#endif
