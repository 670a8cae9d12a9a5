/* `callstar new`: a purpose to start from. */
#ifndef CALLSTAR_SCAFFOLD_SCAFFOLD_H
#define CALLSTAR_SCAFFOLD_SCAFFOLD_H

#include <stdbool.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/vec.h"
#include "link/launch.h"

/* The command's arguments, unchecked. What was not given is zero. */
struct scaffold_request {
    const char *name;       /* the folder to make */
    const char *kind;       /* --kind: java, android, c or script */
    const char *class_name; /* --class */
    StrVec jars;            /* --jar */
    StrVec needs;           /* --needs */
    unsigned sdk;           /* --sdk */
    struct link_progress progress;
};

/* Writes the purpose, and appends to `advice` the lines that say what was written and what to do
 * next. It replaces no file, and after a failure it has left nothing behind. */
bool scaffold_write(const struct scaffold_request *request, struct strbuf *advice,
                    struct error *error);

#endif
