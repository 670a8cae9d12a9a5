#include "base/error.h"

#include <stdlib.h>

void error_put(struct error *error, enum status status, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *message = xvasprintf(format, args);
    va_end(args);
    free(error->message);
    *error = (struct error){status, message};
}

void error_clear(struct error *error)
{
    free(error->message);
    *error = (struct error){0};
}
