/* How the lines of a log were read, so that no reading is a silent guess. */
#ifndef CALLSTAR_FORMAT_LOG_TALLY_H
#define CALLSTAR_FORMAT_LOG_TALLY_H

#include <stddef.h>

#include "base/strbuf.h"
#include "format/log_read.h"

struct tally_entry {
    char *name;
    size_t count;
};

/* Counts the first few names one by one, and the rest together. */
struct name_tally {
    VEC(struct tally_entry) entries;
    size_t total;
};

/* A zeroed one is empty. */
struct log_tally {
    struct name_tally prefixes, receivers, unknown;
    size_t calls, headers, texts;
    struct strbuf example; /* of the first event that is not plain */
};

/* `id` is that of the line's object, or NULL. */
void log_tally_add(struct log_tally *tally, const struct log_line *line, const char *id);

/* Adds cleaned lines; none for a log of plain events. */
void log_tally_describe(struct strbuf *out, const struct log_tally *tally);
void log_tally_free(struct log_tally *tally);

#endif
