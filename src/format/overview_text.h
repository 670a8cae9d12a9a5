/* A chart as lines of text, cleaned. */
#ifndef CALLSTAR_FORMAT_OVERVIEW_TEXT_H
#define CALLSTAR_FORMAT_OVERVIEW_TEXT_H

#include "base/strbuf.h"
#include "model/overview.h"

/* A list; or, where that of a folded view would be long, a table with a row for each state. */
void overview_text_states(struct strbuf *out, const struct overview *view,
                          const struct chart *chart);

/* The races, if there are any. */
void overview_text_races(struct strbuf *out, const struct overview *view);

#endif
