/* What the batch commands print: results on standard output, all else on standard error. */
#ifndef CALLSTAR_CLI_CONSOLE_H
#define CALLSTAR_CLI_CONSOLE_H

#include "base/error.h"
#include "base/strbuf.h"
#include "session/session.h"

/* Prints text that is already clean on standard output, and frees it. */
void console_print(struct strbuf *text);

/* The errno of the first failure to write to standard output, or 0. */
int console_output_error(void);

/* Cleans the text, and adds a line break. */
PRINTF_LIKE(1, 2) void console_say(const char *format, ...);

/* Prints the error's message, if it has one, and clears it. */
void console_complain(struct error *error);

/* One line that updates on a terminal; elsewhere a plain line now and then. */
SessionListener console_listen;
void console_end_progress(void);

#endif
