/* A folded view as lines of text, cleaned. */
#ifndef CALLSTAR_FORMAT_OVERVIEW_TEXT_H
#define CALLSTAR_FORMAT_OVERVIEW_TEXT_H

#include "base/strbuf.h"
#include "model/overview.h"

/* The chart as a list, or as a table with a row for each state where the list would be long. */
void overview_text_states(struct strbuf *out, const struct overview *view);

/* The races, if there are any. */
void overview_text_races(struct strbuf *out, const struct overview *view);

#endif
