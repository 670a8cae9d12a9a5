/* Typestates and their differences in words. Every line ends in a line break, and
 * all text comes out cleaned. */
#ifndef CALLSTAR_FORMAT_TYPESTATE_TEXT_H
#define CALLSTAR_FORMAT_TYPESTATE_TEXT_H

#include <stdbool.h>

#include "base/strbuf.h"
#include "model/overview.h"
#include "model/typestate.h"

/* The name and size, what it was learned on, what each state allows, and the bound. */
void typestate_text_listing(struct strbuf *out, const struct typestate *typestate);

/* The same, of a view that was made with options. */
void typestate_text_view(struct strbuf *out, const struct overview *view);

/* Only its races, if there are any. */
void typestate_text_races(struct strbuf *out, const struct overview *view);

/* The text of differences.h. Returns whether they differ. */
bool typestate_text_diff(struct strbuf *out, const struct typestate *a, const char *a_name,
                         const struct typestate *b, const char *b_name);

#endif
