/* Whether the session may go on: pausing, stepping, and the reason to stop. Whoever waits or works
 * for long calls control_poll(), and returns to its caller once that is false. */
#ifndef CALLSTAR_SESSION_CONTROL_H
#define CALLSTAR_SESSION_CONTROL_H

#include "session/mailbox.h"
#include "session/progress.h"

enum stop {
    STOP_NONE,
    STOP_RESTART, /* the tree has changed in a way that the learner cannot follow */
    STOP_COMMAND, /* a command is waiting that would disturb the work */
    STOP_FAILED,  /* see `error` */
    STOP_INTERRUPTED,
};

enum step_unit {
    STEP_NONE,
    STEP_RUN,
    STEP_TABLE,
    STEP_HYPOTHESIS,
};

/* Work that goes round and round, and a count that rises whenever it gets somewhere. */
struct rounds {
    uint64_t count;
    unsigned in_vain;
};

struct control {
    struct tracker *tracker;
    void (*on_commands)(void *context);
    void *context;
    struct mailbox mailbox;
    enum stop stop;
    struct error error;
    bool paused;
    enum step_unit step;
    unsigned more_steps; /* that were asked for before this one had ended */
    unsigned polls;
};

/* Both return false, for the caller to pass on. Set `error` before control_fail(). Only an
 * interrupt replaces a failure, and nothing replaces an interrupt. */
bool control_stop(struct control *control, enum stop stop);
bool control_fail(struct control *control);

/* Whether the reason to stop is a failure or an interrupt. */
bool control_has_failed(const struct control *control);

/* Has new commands answered and progress published, cheaply. False if there is a reason to stop. */
bool control_poll(struct control *control);

/* Notes one more round, and fails the session if many in a row have left the count as it was. */
bool control_gets_on(struct control *control, struct rounds *rounds, uint64_t count);

/* Pauses, and forgets any `step`. */
void control_pause(struct control *control);

/* Goes on for one more step of this unit, or with STEP_NONE for good. */
void control_resume(struct control *control, enum step_unit step);

/* Pauses if a `step` was waiting for this unit, or for a smaller one. */
void control_stepped(struct control *control, enum step_unit unit);

void control_free(struct control *control);

#endif
