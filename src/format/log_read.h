/* A client's log: one callin or callback a line. callstar-typestate(5) has the form. */
#ifndef CALLSTAR_FORMAT_LOG_READ_H
#define CALLSTAR_FORMAT_LOG_READ_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "model/verify.h"

/* Gives each event of a file's bytes to `take`, until that returns false. It does no I/O; `name` is
 * for messages. False means that the file is malformed. */
bool log_read_bytes(const char *name, const char *bytes, size_t len,
                    bool (*take)(void *context, const struct event *event), void *context,
                    struct error *error);

#endif
