/* Typestates, their differences and their findings in words. Every line ends in a line break, and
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

/* The findings, if there are any. The command that replays each finding names `purpose`; with
 * NULL it is the prompt's `query`. */
void typestate_text_findings(struct strbuf *out, const struct typestate *typestate,
                             const char *purpose);

/* Each difference as a shortest trace, or a line that says that there is none. The names stand
 * for the two sides: "saved" and "now". Returns whether they differ. */
bool typestate_text_diff(struct strbuf *out, const struct typestate *a, const char *a_name,
                         const struct typestate *b, const char *b_name);

#endif
