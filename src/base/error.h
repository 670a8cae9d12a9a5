/* Failures. A function that can fail returns false or NULL and fills in the caller's error. */
#ifndef CALLSTAR_BASE_ERROR_H
#define CALLSTAR_BASE_ERROR_H

#include <stdbool.h>

#include "base/xalloc.h"

/* These are the program's exit statuses. */
enum status {
    STATUS_OK = 0,
    STATUS_DIFFERENT = 1,
    STATUS_USAGE = 2, /* wrong usage or a bad file */
    STATUS_NONDETERMINISTIC = 3,
    STATUS_LIMIT = 4, /* not regular, or a limit reached */
    STATUS_LINK = 5,
    STATUS_INTERRUPTED = 130,
};

/* Start with a zeroed one. The message names the place and the cure, and may have several lines.
 * It can quote a harness or a file, so it goes through text_clean() on its way to a terminal. */
struct error {
    enum status status;
    char *message;
};

/* Replaces the message, which the arguments may refer to. */
PRINTF_LIKE(3, 4) void error_put(struct error *error, enum status status, const char *format, ...);

/* error_put() with the value false, for `return error_set(...)`. */
#define error_set(...) (error_put(__VA_ARGS__), error_false())

static inline bool error_false(void)
{
    return false;
}

void error_clear(struct error *error);

#endif
