/* A harness's standard error and `log` lines: passed on at a bounded rate, the last ones kept. */
#ifndef CALLSTAR_LINK_CHATTER_H
#define CALLSTAR_LINK_CHATTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/strbuf.h"
#include "link/lines.h"

enum {
    CHATTER_TAIL_LINES = 15
};

/* Zero it, and set the first three. */
struct chatter {
    void (*on_output)(void *context, size_t harness, const char *line); /* may be NULL */
    void *context;
    size_t harness;

    struct lines lines;
    struct strbuf tail[CHATTER_TAIL_LINES];
    size_t count;
    int64_t second_began;
    size_t this_second;
};

void chatter_add(struct chatter *chatter, const char *line, int64_t now);

/* Takes one block of standard error, and says whether there was any. */
bool chatter_read(struct chatter *chatter, int fd, int64_t now);

/* Takes what a harness that has ended left behind. */
void chatter_drain(struct chatter *chatter, int fd, int64_t now);

/* Appends the last lines to a message, under a heading, if there are any. */
void chatter_quote(const struct chatter *chatter, struct strbuf *message);

/* Frees all, and leaves it fit for the next harness. */
void chatter_clear(struct chatter *chatter);

#endif
