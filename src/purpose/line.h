/* One line of a purpose, parsed. Whether its names exist is the alphabet's business. */
#ifndef CALLSTAR_PURPOSE_LINE_H
#define CALLSTAR_PURPOSE_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/sym.h"
#include "base/vec.h"
#include "model/findings/expectation.h"
#include "purpose/command.h"

/* A percentage is kept in hundredths. */
enum {
    LINE_ALL = 100 * 100
};

struct line {
    enum verb verb;
    char *text;    /* in its plain spelling, without a comment */
    char *where;   /* "purpose.conf:3", "--bound", or "" for a line that was just typed */
    size_t number; /* in the file, from 1; 0 for a line that is not from it */
    StrVec words;  /* those after the verb */

    uint32_t amount; /* the N, the TIME in milliseconds, or the percentage */
    SymVec names;
    SymVec responses; /* after `until` */
    Sym target;       /* after `as` or `by`, or a state's name */
    struct expectation expectation;
};

/* The first of the words is the verb. The line has to be freed in any case. */
bool line_parse(struct line *line, enum verb verb, const StrVec *words, const char *where,
                struct error *error);
void line_free(struct line *line);

/* Sets a STATUS_USAGE error that begins with the line's place. */
PRINTF_LIKE(3, 4)
void line_blame(const struct line *line, struct error *error, const char *format, ...);

/* line_blame() with the value false. */
#define line_refuse(...) (line_blame(__VA_ARGS__), error_false())

#endif
