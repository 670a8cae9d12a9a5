/* A log checked against a typestate, in words. */
#ifndef CALLSTAR_FORMAT_VERDICT_TEXT_H
#define CALLSTAR_FORMAT_VERDICT_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "model/typestate.h"

struct log_options {
    const char *id;      /* what marks an object's id, or NULL; see log_read_id() */
    bool skip_unknown;   /* a line that is no event of the typestate is counted, and no error */
    const char *pattern; /* a regular expression whose first group is the event, or NULL */
};

/* Checks the log's bytes, and adds cleaned lines on the first event that does not fit, or on there
 * being none, and on how the lines were read. Returns STATUS_OK or STATUS_DIFFERENT, or
 * STATUS_USAGE with an error for a malformed log, an unknown name, or lines of which none is an
 * event. It does no I/O; `name` is for messages. */
enum status verdict_text_check(struct strbuf *out, const struct typestate *typestate,
                               struct log_options options, const char *name, const char *bytes,
                               size_t len, struct error *error);

#endif
