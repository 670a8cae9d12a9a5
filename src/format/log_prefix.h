/* What loggers write before a message: times, levels, threads, tags and the like. */
#ifndef CALLSTAR_FORMAT_LOG_PREFIX_H
#define CALLSTAR_FORMAT_LOG_PREFIX_H

#include <stddef.h>

enum log_prefix_kind {
    PREFIX_PLAIN,
    PREFIX_HEADER,    /* the whole line is the logger's own */
    PREFIX_TAG_AFTER, /* the line also ends in two spaces and a tag in parentheses */
    PREFIX_NAME,      /* a logger's name, which only its place tells from any other word */
};

struct log_prefix {
    size_t len; /* 0 for none */
    const char *what;
    enum log_prefix_kind kind;
};

/* The prefix that the text begins with. Another may follow it. */
struct log_prefix log_prefix_find(const char *text);

#endif
