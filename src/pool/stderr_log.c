#include "pool/stderr_log.h"

#include <string.h>

enum {
    /* These two keep a harness that prints without end from filling the memory or the screen. */
    MOST_LINE_BYTES = 1000,
    MOST_LINES_A_SECOND = 1000,
    MOST_LAST_BLOCKS = 32, /* a stray grandchild may go on writing for ever */
};

void stderr_log_add(struct stderr_log *log, const char *line, int64_t now)
{
    struct strbuf *kept = &log->tail[log->count++ % STDERR_LOG_TAIL_LINES];
    size_t len = strnlen(line, MOST_LINE_BYTES);
    strbuf_truncate(kept, 0);
    strbuf_addn(kept, line, len);
    if (line[len])
        strbuf_add(kept, "...");

    if (now - log->second_began >= 1000) {
        log->second_began = now;
        log->this_second = 0;
    }
    if (log->on_output && ++log->this_second <= MOST_LINES_A_SECOND)
        log->on_output(log->context, log->harness,
                       log->this_second < MOST_LINES_A_SECOND
                           ? kept->at
                           : "(too much output: the rest of this second's is left out)");
}

static void take_lines(struct stderr_log *log, int64_t now)
{
    size_t len;
    for (char *line; (line = lines_next(&log->lines, MOST_LINE_BYTES, &len));)
        stderr_log_add(log, line, now);
}

bool stderr_log_read(struct stderr_log *log, int fd, int64_t now)
{
    bool got = lines_fill(&log->lines, fd);
    take_lines(log, now);
    return got;
}

void stderr_log_drain(struct stderr_log *log, int fd, int64_t now)
{
    for (int blocks = 0; blocks < MOST_LAST_BLOCKS && stderr_log_read(log, fd, now);)
        blocks++;
    log->lines.ended = true;
    take_lines(log, now);
}

void stderr_log_quote(const struct stderr_log *log, struct strbuf *message)
{
    if (log->count)
        strbuf_add(message, "\n  the end of its standard error:");
    for (size_t i = log->count - MIN(log->count, STDERR_LOG_TAIL_LINES); i < log->count; i++)
        strbuf_addf(message, "\n    %s", log->tail[i % STDERR_LOG_TAIL_LINES].at);
}

void stderr_log_clear(struct stderr_log *log)
{
    lines_free(&log->lines);
    for (size_t i = 0; i < STDERR_LOG_TAIL_LINES; i++)
        strbuf_free(&log->tail[i]);
    log->count = 0;
}
