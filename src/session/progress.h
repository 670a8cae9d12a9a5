/* Keeps the face informed: the phase, the progress, the clock, and a sentence about it all. */
#ifndef CALLSTAR_SESSION_PROGRESS_H
#define CALLSTAR_SESSION_PROGRESS_H

#include <stdbool.h>

#include "session/core.h"

void progress_phase(struct session *session, enum phase phase);
void progress_count(struct session *session, double done, double total);

/* What just happened and what comes next. It replaces the last such sentence. */
PRINTF_LIKE(2, 3) void progress_say(struct session *session, const char *format, ...);

/* A sentence that stays, and a line from a harness. */
PRINTF_LIKE(2, 3) void progress_notice(struct session *session, const char *format, ...);
PRINTF_LIKE(2, 3) void progress_output(struct session *session, const char *format, ...);

void progress_run(struct session *session, const struct run *run);

/* Passes on what is new: if it is time to, or with `now` in any case. */
void progress_flush(struct session *session, bool now);

/* Sees to it that no news waits for a long sleep to end, and stops the clock if nothing runs. */
void progress_before_sleep(struct session *session);
void progress_after_sleep(struct session *session);

/* The time that the session has worked. */
double progress_seconds(const struct session *session);

/* The report, with the figures that the pool and the projection keep. */
struct report progress_report(const struct session *session);

#endif
