/* One event of a client's log, in either of its two forms. */
#ifndef CALLSTAR_FORMAT_LOG_EVENT_H
#define CALLSTAR_FORMAT_LOG_EVENT_H

#include <stdbool.h>

#include "base/error.h"
#include "model/verify.h"

/* NAME, NAME?, NAME!, `callin NAME` or `callback NAME`; then a result, or KEY=VALUE pairs. The name
 * stays NULL for a blank line or a comment. */
bool log_event_plain(const char *text, struct event *event, struct error *error);

/* A program's message: a plain event or a call, like `Foo@1f.connect("a b", 3) -> true`. Programs
 * also log sentences, so this is false if there is a word that the event has no use for. */
bool log_event_message(const char *text, const struct vocabulary *vocabulary, struct event *event);

/* Adds the word to the keys and values, if it is KEY=VALUE. */
bool log_event_add_pair(struct event *event, const char *word);

/* The value of the first of these keys, which end in NULL, that the event has; or NULL. */
const char *log_event_value(const struct event *event, const char *const *keys);

/* Whether the event's receiver is one object, like `Foo@1f`, and not a class or a variable. */
bool log_event_is_id(const char *receiver);

/* Frees what it holds, and leaves only its line. */
void log_event_clear(struct event *event);

#endif
