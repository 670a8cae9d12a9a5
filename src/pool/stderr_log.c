#include "pool/stderr_log.h"

#include <string.h>

enum {
    MOST_LINE_BYTES = 1000,
    MOST_LINES_A_SECOND = 1000,
    MOST_LAST_BLOCKS = 32, /* a stray grandchild may go on writing for ever */
};

void stderr_log_add(struct stderr_log *chatter, const char *line, int64_t now)
{
    struct strbuf *kept = &chatter->tail[chatter->count++ % STDERR_LOG_TAIL_LINES];
    size_t len = strnlen(line, MOST_LINE_BYTES);
    strbuf_truncate(kept, 0);
    strbuf_addn(kept, line, len);
    if (line[len])
        strbuf_add(kept, "...");

    if (now - chatter->second_began >= 1000) {
        chatter->second_began = now;
        chatter->this_second = 0;
    }
    if (chatter->on_output && ++chatter->this_second <= MOST_LINES_A_SECOND)
        chatter->on_output(chatter->context, chatter->harness,
                           chatter->this_second < MOST_LINES_A_SECOND
                               ? kept->at
                               : "(too much output: the rest of this second's is left out)");
}

static void take_lines(struct stderr_log *chatter, int64_t now)
{
    size_t len;
    for (char *line; (line = lines_next(&chatter->lines, MOST_LINE_BYTES, &len));)
        stderr_log_add(chatter, line, now);
}

bool stderr_log_read(struct stderr_log *chatter, int fd, int64_t now)
{
    bool got = lines_fill(&chatter->lines, fd);
    take_lines(chatter, now);
    return got;
}

void stderr_log_drain(struct stderr_log *chatter, int fd, int64_t now)
{
    for (int blocks = 0; blocks < MOST_LAST_BLOCKS && stderr_log_read(chatter, fd, now);)
        blocks++;
    chatter->lines.ended = true;
    take_lines(chatter, now);
}

void stderr_log_quote(const struct stderr_log *chatter, struct strbuf *message)
{
    if (chatter->count)
        strbuf_add(message, "\n  the end of its standard error:");
    for (size_t i = chatter->count - MIN(chatter->count, STDERR_LOG_TAIL_LINES); i < chatter->count;
         i++)
        strbuf_addf(message, "\n    %s", chatter->tail[i % STDERR_LOG_TAIL_LINES].at);
}

void stderr_log_clear(struct stderr_log *chatter)
{
    lines_free(&chatter->lines);
    for (size_t i = 0; i < STDERR_LOG_TAIL_LINES; i++)
        strbuf_free(&chatter->tail[i]);
    chatter->count = 0;
}
