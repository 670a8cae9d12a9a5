/* The signals that matter while the screen is open, as flags and a descriptor to poll. */
#ifndef CALLSTAR_UI_TERM_SIGNALS_H
#define CALLSTAR_UI_TERM_SIGNALS_H

#include "base/wakeup.h"

enum {
    SIGNALS_RESIZE = 1,
    SIGNALS_SUSPEND = 2,
    SIGNALS_CTRL_C = 4,
    SIGNALS_END = 8,
};

/* `on_fatal_signal` runs in the handler of a signal that kills the process. */
bool signals_catch(void (*on_fatal_signal)(void));
void signals_release(void);

/* Each signal wakes the screen through this, and so may a finished job. */
const struct wakeup *signals_wakeup(void);

/* What has come since the last call. */
unsigned signals_take(void);

#endif
