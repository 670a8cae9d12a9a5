/* A harness's standard error and `log` lines: passed on at a bounded rate, the last ones kept. */
#ifndef CALLSTAR_POOL_STDERR_LOG_H
#define CALLSTAR_POOL_STDERR_LOG_H

#include <stdint.h>

#include "protocol/lines.h"

enum {
    STDERR_LOG_TAIL_LINES = 15 /* a stack trace, which fits on a screen with the error */
};

/* Zero it, and set the first three fields. */
struct stderr_log {
    void (*on_output)(void *context, size_t harness, const char *line); /* may be NULL */
    void *context;
    size_t harness;

    struct lines lines;
    struct strbuf tail[STDERR_LOG_TAIL_LINES];
    size_t count;
    int64_t second_began;
    size_t this_second;
};

void stderr_log_add(struct stderr_log *log, const char *line, int64_t now);

/* Takes one block of standard error, and says whether there was any. */
bool stderr_log_read(struct stderr_log *log, int fd, int64_t now);

/* Takes what is left to read from a harness that has ended. */
void stderr_log_drain(struct stderr_log *log, int fd, int64_t now);

/* Appends the last lines to a message, under a heading, if there are any. */
void stderr_log_quote(const struct stderr_log *log, struct strbuf *message);

/* Frees all, and leaves it fit for the next harness. */
void stderr_log_clear(struct stderr_log *log);

#endif
