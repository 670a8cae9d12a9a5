/* Cuts what comes from a descriptor into lines, in bounded memory. */
#ifndef CALLSTAR_PROTOCOL_LINES_H
#define CALLSTAR_PROTOCOL_LINES_H

#include <stdbool.h>
#include <stddef.h>

#include "base/strbuf.h"

/* A zeroed one is empty. */
struct lines {
    struct strbuf bytes;
    size_t taken;
    bool ended; /* the input is over */
};

/* Reads one block, and says whether there was any. Take every line before the next call. */
bool lines_fill(struct lines *lines, int fd);

/* The next line without its LF or CRLF, good until the next fill; or NULL. A line of more than
 * `most` bytes comes in pieces of more than `most`, and an unfinished last one comes at the end. */
char *lines_next(struct lines *lines, size_t most, size_t *len);

void lines_free(struct lines *lines);

#endif
