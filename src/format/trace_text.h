/* Traces, runs and advice in words, for a terminal. All text comes out cleaned, and has its arrows
 * in ASCII unless the locale is UTF-8. */
#ifndef CALLSTAR_FORMAT_TRACE_TEXT_H
#define CALLSTAR_FORMAT_TRACE_TEXT_H

#include "base/strbuf.h"
#include "model/advice.h"
#include "model/run.h"

/* `ctor (fileExists)`, `wait→onDone (status=ok)`, `execute✗`, `isCancelled→true`. */
void trace_text_run_step(struct strbuf *out, const struct run *run, size_t step);

/* The steps on one line. */
void trace_text_trace(struct strbuf *out, const struct trace *trace);
void trace_text_run(struct strbuf *out, const struct run *run);

/* A line for each trace, with its count and with the steps in columns, then a line of carets under
 * the step that is blamed and the first that differs. Steps beyond `width` go on in further such
 * lines. Returns the column at which the steps begin. */
size_t trace_text_side_by_side(struct strbuf *out, const struct advice *advice, size_t width);

/* The summary, the traces within the terminal's width, and the ranked suggestions. */
void trace_text_advice(struct strbuf *out, const struct advice *advice);

#endif
