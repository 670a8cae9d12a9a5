/* The agent's end of the link, and the spelling of its lines. */
#ifndef CALLSTAR_AGENT_WIRE_H
#define CALLSTAR_AGENT_WIRE_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* A line under construction. A zeroed one is empty. */
struct callstar_line {
    char *text;
    size_t len;
};

/* Moves the link out of the way, so that standard input is empty and standard output is standard
 * error. Does nothing after the first call. */
void callstar_wire_open(void);

/* The descriptor that the commands come from. */
int callstar_wire_input(void);

/* Replaces the line with the next command. Returns false at the end of the input. */
bool callstar_wire_read(struct callstar_line *line);

/* Appends `plain` as it is, then `text` escaped. */
void callstar_wire_add(struct callstar_line *line, const char *plain, const char *text);
void callstar_wire_add_pairs(struct callstar_line *line, const char *const *strings, size_t count);
__attribute__((format(printf, 3, 0))) void callstar_wire_add_text(struct callstar_line *line,
                                                                  const char *plain,
                                                                  const char *format, va_list args);

/* Sends the line at once, so that a crash is seen at its own step, and empties it. */
void callstar_wire_send(struct callstar_line *line);
void callstar_wire_say(const char *plain, const char *text);

/* Never returns NULL. */
void *callstar_wire_resize(void *block, size_t size);

#endif
