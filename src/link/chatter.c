#include "link/chatter.h"

#include <string.h>

enum {
    MOST_LINE_BYTES = 1000,
    MOST_LINES_A_SECOND = 1000,
    MOST_LAST_BLOCKS = 32, /* a stray grandchild may go on writing for ever */
};

void chatter_add(struct chatter *chatter, const char *line, int64_t now)
{
    struct strbuf *kept = &chatter->tail[chatter->count++ % CHATTER_TAIL_LINES];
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

static void take_lines(struct chatter *chatter, int64_t now)
{
    size_t len;
    for (char *line; (line = lines_next(&chatter->lines, MOST_LINE_BYTES, &len));)
        chatter_add(chatter, line, now);
}

bool chatter_read(struct chatter *chatter, int fd, int64_t now)
{
    bool got = lines_fill(&chatter->lines, fd);
    take_lines(chatter, now);
    return got;
}

void chatter_drain(struct chatter *chatter, int fd, int64_t now)
{
    for (int blocks = 0; blocks < MOST_LAST_BLOCKS && chatter_read(chatter, fd, now);)
        blocks++;
    chatter->lines.ended = true;
    take_lines(chatter, now);
}

void chatter_quote(const struct chatter *chatter, struct strbuf *message)
{
    if (chatter->count)
        strbuf_add(message, "\n  the end of its standard error:");
    for (size_t i = chatter->count - MIN(chatter->count, CHATTER_TAIL_LINES); i < chatter->count;
         i++)
        strbuf_addf(message, "\n    %s", chatter->tail[i % CHATTER_TAIL_LINES].at);
}

void chatter_clear(struct chatter *chatter)
{
    lines_free(&chatter->lines);
    for (size_t i = 0; i < CHATTER_TAIL_LINES; i++)
        strbuf_free(&chatter->tail[i]);
    chatter->count = 0;
}
