/* A line of a client's log, and where it comes from. */
#ifndef CALLSTAR_FORMAT_LOG_LINE_H
#define CALLSTAR_FORMAT_LOG_LINE_H

#include "base/error.h"
#include "model/verify.h"

enum log_line_kind {
    LOG_EVENT,    /* with a name that the typestate has, or a wait */
    LOG_UNKNOWN,  /* it has an event's form, but another name */
    LOG_TEXT,     /* anything else */
    LOG_HEADER,   /* the logger's own line, or one that the user's pattern leaves out */
    LOG_DROPPED,  /* the logger says that it left lines out */
    LOG_REPEATED, /* it says that it left out repeats of the line before */
};

struct log_line {
    enum log_line_kind kind;
    const char *text, *message; /* the message is the part that has the event */
    char *held;                 /* the message, where it is a copy */
    Sym process, tag;           /* or SYM_NONE */
    struct event event;
    struct error fault; /* why the line is no plain event, if it is malformed */
};

/* Sets the process and the tag where the message begins with them, and moves the message on. It
 * also tells the logger's own lines. No other format needs to be known for its events to be read.
 */
void log_line_read_source(struct log_line *line);

#endif
