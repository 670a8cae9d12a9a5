/* How the lines of a log were read, so that no reading is a silent guess. */
#ifndef CALLSTAR_FORMAT_LOG_TALLY_H
#define CALLSTAR_FORMAT_LOG_TALLY_H

#include "base/strbuf.h"
#include "format/log_read.h"

struct name_tally {
    SymVec names; /* in the order of their coming */
    struct hash_map counts;
    size_t total;
};

/* A zeroed one is empty. */
struct log_tally {
    struct name_tally receivers, unknown, tags, strangers;
    struct hash_map sources; /* has each pair of an event's process and tag */
    Sym main_tag;            /* the logcat tag with the most events */
    size_t headers, texts;
    struct strbuf example; /* of the first event that is not plain */
};

/* For a first pass with log_read(), which finds the tags and their processes. */
bool log_tally_note_source(void *tally, const struct log_line *line);

/* Whether the line is another program's: its process has no event under the main tag. */
bool log_tally_is_stranger(const struct log_tally *tally, const struct log_line *line);

/* `id` is that of the line's object, or NULL. */
void log_tally_add(struct log_tally *tally, const struct log_line *line, const char *id);

/* Adds cleaned lines; none for a log of plain events. */
void log_tally_describe(struct strbuf *out, const struct log_tally *tally);
void log_tally_free(struct log_tally *tally);

#endif
