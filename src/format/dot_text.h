/* How names are spelled in DOT, so that any name is read back as it was written.
 *
 * There are two layers. The inner one writes as %XX whatever would be taken for part of the
 * format, such as a space in a list. The outer one is DOT's own, with its backslashes. */
#ifndef CALLSTAR_FORMAT_DOT_TEXT_H
#define CALLSTAR_FORMAT_DOT_TEXT_H

#include <stdbool.h>

#include "base/strbuf.h"
#include "base/sym.h"
#include "base/vec.h"

/* Appends `name` with %XX for the bytes in `reserved`, for what a terminal would not show, for a
 * space at either end, and for a % that looks like an escape. */
void dot_text_encode(struct strbuf *out, const char *name, const char *reserved);

/* The name that these bytes spell, without the spaces round them. */
Sym dot_text_decode(const char *text, size_t len);

/* Appends `text` as a DOT string that Graphviz shows as it is; a line break stays one. */
void dot_text_quote(struct strbuf *out, const char *text);

/* Appends the lines that Graphviz would show for a label or an HTML label, trimmed, without the
 * empty ones. They are not decoded yet. */
void dot_text_lines(const char *label, bool html, StrVec *lines);

/* A list of names with spaces between them. */
void dot_text_quote_list(struct strbuf *out, const SymVec *names);
void dot_text_read_list(const char *attribute, SymVec *names);

#endif
