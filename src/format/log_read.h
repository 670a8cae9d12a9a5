/* A client's log: one callin or callback a line. callstar-typestate(5) has the forms. */
#ifndef CALLSTAR_FORMAT_LOG_READ_H
#define CALLSTAR_FORMAT_LOG_READ_H

#include <regex.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "format/log_line.h"

struct log {
    const char *name; /* for messages */
    const char *bytes;
    size_t len;
    const struct vocabulary *vocabulary;
    const regex_t *pattern; /* whose first group is the message, or NULL */
};

/* Gives each line, but for blank ones and comments, to `take`, until that returns false. It does no
 * I/O. False means that the file is malformed. */
bool log_read(const struct log *log, bool (*take)(void *context, const struct log_line *line),
              void *context, struct error *error);

/* The id of the line's object, or NULL. The caller frees it. `mark` is the value of --id, or NULL
 * for an id that is part of the receiver. */
char *log_read_id(const struct log_line *line, const char *mark);

#endif
