/* A log checked against a typestate, in words. */
#ifndef CALLSTAR_FORMAT_VERDICT_TEXT_H
#define CALLSTAR_FORMAT_VERDICT_TEXT_H

#include <stddef.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "model/typestate.h"

/* Checks the log's bytes, and adds cleaned lines on the first event that does not fit, or on there
 * being none. Returns STATUS_OK or STATUS_DIFFERENT, or STATUS_USAGE with an error for a malformed
 * log or an unknown name. It does no I/O; `name` is for messages. */
enum status verdict_text_check(struct strbuf *out, const struct typestate *typestate,
                               const char *name, const char *bytes, size_t len,
                               struct error *error);

#endif
