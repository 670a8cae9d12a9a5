/* A purpose: its lines in order, and the settings that they add up to. */
#ifndef CALLSTAR_PURPOSE_PURPOSE_H
#define CALLSTAR_PURPOSE_PURPOSE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/vec.h"
#include "purpose/line.h"

enum {
    PURPOSE_PATIENCE_MS =
        30000 /* the default: a callin that takes longer is taken never to return */
};

/* Where a setting is given twice, the later line holds. */
struct purpose {
    VEC(struct line) lines;
    StrVec needs;
    uint32_t sdk; /* 0 for the default */
    bool has_app;
    StrVec permissions; /* of all `app` lines, by their full names, each once */
    char *java_harness; /* the Java file that a dropped `link` line named, or NULL */
    uint32_t timeout_ms, settle_ms, patience_ms;
    uint32_t bound;
    uint32_t most_states; /* if the bound came from a `states` line, else 0 */
    uint32_t jobs;
    uint32_t tolerance, confidence; /* of LINE_ALL */
    bool has_inline, reenters, catches, expects, limits_overlap;
    const char *clock; /* NULL for the real one; else "next", or the milliseconds of an `elapse` */
    uint32_t overlap;
};

/* One with no lines, and the default settings. */
struct purpose *purpose_new(void);
void purpose_free(struct purpose *purpose);

/* Adds one line, unless it is blank. `where` begins the messages about it. */
bool purpose_add(struct purpose *purpose, const char *text, const char *where, struct error *error);

/* Reads the text of a file called `name`; see textfile_decode(). */
struct purpose *purpose_parse(const char *name, const char *text, struct error *error);

/* Takes out the `link` lines, for others to replace them. A `link adb` that then names neither a
 * file nor an app gets their Java file. */
void purpose_drop_links(struct purpose *purpose);

/* The last line with this text in its plain spelling, or NULL. */
const struct line *purpose_find(const struct purpose *purpose, const char *text);

/* Whether this is an `overlap` or `clock` line with another of its kind after it. */
bool purpose_is_superseded(const struct purpose *purpose, const struct line *line);

/* Whether the line is about the alphabet or the restrictions. */
static inline bool purpose_shapes(const struct line *line)
{
    return command_of(line->verb)->kind != COMMAND_SETTING;
}

#endif
