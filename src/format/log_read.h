/* A client's log: one callin or callback a line. callstar-typestate(5) has the forms. */
#ifndef CALLSTAR_FORMAT_LOG_READ_H
#define CALLSTAR_FORMAT_LOG_READ_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "model/verify.h"

enum log_line_kind {
    LOG_EVENT,   /* with a name that the typestate has, or a wait */
    LOG_UNKNOWN, /* it has an event's form, but another name */
    LOG_TEXT,    /* anything else; `event.name` is its first word, or NULL */
    LOG_HEADER,  /* the logger's own line, with no message */
};

struct log_line {
    enum log_line_kind kind;
    const char *text, *message; /* the message is what follows the prefixes */
    SymVec prefixes;            /* what each was taken for */
    struct event event;
    struct error fault; /* why a line with no prefix is no plain event, if it is malformed */
};

/* Gives each line of a file's bytes, but for blank ones and comments, to `take`, until that returns
 * false. It does no I/O; `name` is for messages. False means that the file is malformed. */
bool log_read_bytes(const char *name, const char *bytes, size_t len,
                    const struct vocabulary *vocabulary,
                    bool (*take)(void *context, const struct log_line *line), void *context,
                    struct error *error);

/* The id of the line's object, or NULL. The caller frees it. `mark` is the value of --id, or NULL
 * for an id that is part of the receiver. */
char *log_read_id(const struct log_line *line, const char *mark);

#endif
