/* The phase, how far it has come, the clock and the messages, and when the frontend gets them. */
#ifndef CALLSTAR_SESSION_PROGRESS_H
#define CALLSTAR_SESSION_PROGRESS_H

#include "session/options.h"

struct tracker {
    /* Passes the session's state on. It calls progress_announce() first. */
    void (*publish)(void *context);
    void *context;
    SessionListener *listener;
    void *listener_context;
    bool has_screen, unpublished;
    struct progress progress;
    double began, idle, idle_since; /* idle_since is 0 while the session works */
    double phase_began, phase_done, publish_due;
    char *narration;
    StrVec output;
    uint64_t output_total;
};

void progress_phase(struct tracker *tracker, enum phase phase);
void progress_count(struct tracker *tracker, double done, double total);

/* What just happened and what comes next. It replaces the last such sentence. */
PRINTF_LIKE(2, 3) void progress_say(struct tracker *tracker, const char *format, ...);

/* A sentence that stays, and a line from a harness. */
PRINTF_LIKE(2, 3) void progress_notice(struct tracker *tracker, const char *format, ...);
PRINTF_LIKE(2, 3) void progress_output(struct tracker *tracker, const char *format, ...);

/* Brings the figures up to date, and calls the listener. */
void progress_announce(struct tracker *tracker, uint64_t states, uint64_t runs, size_t harnesses);

/* Passes on what is new: if it is time to, or with `now` in any case. */
void progress_flush(struct tracker *tracker, bool now);

/* Makes it time to. */
void progress_flush_soon(struct tracker *tracker);

/* Stops the clock if no run is out or due. Returns when to wake and publish, or 0 for never. */
double progress_before_sleep(struct tracker *tracker, bool running, bool paused);
void progress_after_sleep(struct tracker *tracker);

/* Tells the frontend nothing more. */
void progress_mute(struct tracker *tracker);
void progress_free(struct tracker *tracker);

/* The time that the session has worked. */
double progress_seconds(const struct tracker *tracker);

#endif
