/* The small pieces that the text formats share. "Cleaned" means passed through text_clean(), so
 * that it is safe on a terminal. What these functions add is cleaned. */
#ifndef CALLSTAR_FORMAT_PROSE_H
#define CALLSTAR_FORMAT_PROSE_H

#include <stddef.h>

#include "base/strbuf.h"
#include "base/sym.h"
#include "model/typestate.h"
#include "model/walk.h"

/* The second adds a line break. */
PRINTF_LIKE(2, 3) void prose_addf(struct strbuf *out, const char *format, ...);
PRINTF_LIKE(2, 3) void prose_linef(struct strbuf *out, const char *format, ...);

/* How many columns cleaned text takes on a terminal. */
size_t prose_width(const char *text);

/* How many columns the terminal on this descriptor has, or SIZE_MAX if that is not known. */
size_t prose_terminal_width(int fd);

/* Adds cleaned `text`, and spaces to fill `width` columns. */
void prose_column(struct strbuf *out, const char *text, size_t width);

/* "a", "a or b", "a, b or c". */
void prose_list(struct strbuf *out, const SymVec *names, const char *conjunction);

/* `first` and the words with commas between them, as lines of at most `width` columns, of which all
 * but the first get `hang` fewer. No words give no line. They are not cleaned. */
SymVec prose_wrap(const char *first, const SymVec *words, size_t width, size_t hang);

/* The lines of a purpose with semicolons between them, or "none". */
void prose_lines(struct strbuf *out, const StrVec *lines);

/* "5 states, 2 callins, 2 callbacks". */
void prose_size(struct strbuf *out, const struct typestate *typestate);

/* For a typestate that needs a higher bound than was checked, a sentence that says so and what
 * confirming it would cost; or else SYM_NONE. */
Sym prose_unconfirmed(const struct typestate *typestate);

/* What every format says first: that it is unchecked or unconfirmed, and "Learned on SYSTEM.",
 * after "NAME: " if a name is given; or SYM_NONE. This one is not cleaned. */
Sym prose_origin(const struct typestate *typestate, const char *name);
void prose_origin_line(struct strbuf *out, const struct typestate *typestate, const char *name);

/* Sentences on the bound and the timeout, if it was learned. The second puts the origin first. */
void prose_bound(struct strbuf *out, const struct typestate *typestate, const char *between);
void prose_guarantee(struct strbuf *out, const struct typestate *typestate, const char *between);

#endif
