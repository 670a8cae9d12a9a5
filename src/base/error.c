#include "base/error.h"

#include <stdlib.h>

void error_put(struct error *error, enum status status, const char *format, ...)
{
    char *message = XASPRINTF_ARGS(format);
    free(error->message);
    *error = (struct error){status, message};
}

void error_clear(struct error *error)
{
    free(error->message);
    *error = (struct error){0};
}
