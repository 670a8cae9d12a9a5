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

/* `last_rites` runs in the handler of a signal that kills the process. Returns the descriptor,
 * which is readable after a signal or signals_wakeup(), or -1. */
int signals_catch(void (*last_rites)(void));
void signals_release(void);

/* Wakes the screen as a signal does. */
const struct wakeup *signals_wakeup(void);

/* What has come since the last call. */
unsigned signals_take(void);

#endif
