#include "protocol/lines.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/vec.h"

enum {
    BLOCK_BYTES = 1 << 16 /* what a pipe holds on Linux, so that one read empties it */
};

bool lines_fill(struct lines *lines, int fd)
{
    struct strbuf *bytes = &lines->bytes;
    bytes->len -= lines->taken;
    if (bytes->len)
        memmove(bytes->at, bytes->at + lines->taken, bytes->len);
    lines->taken = 0;
    VEC_RESERVE(bytes, bytes->len + BLOCK_BYTES + 1);
    ssize_t got = read(fd, bytes->at + bytes->len, BLOCK_BYTES);
    if (got > 0)
        bytes->len += (size_t)got;
    else if (got == 0 || (errno != EAGAIN && errno != EINTR))
        lines->ended = true;
    return got > 0;
}

char *lines_next(struct lines *lines, size_t most, size_t *len)
{
    size_t left = lines->bytes.len - lines->taken;
    if (!left)
        return NULL;
    char *line = lines->bytes.at + lines->taken;
    char *end = memchr(line, '\n', left);
    if (!end && !lines->ended && left <= most + 1)
        return NULL;
    *len = end ? (size_t)(end - line) : left;
    lines->taken += *len + (end != NULL);
    if (*len && line[*len - 1] == '\r')
        --*len;
    line[*len] = '\0';
    return line;
}

void lines_free(struct lines *lines)
{
    strbuf_free(&lines->bytes);
    *lines = (struct lines){0};
}
