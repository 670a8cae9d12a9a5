/* The signals that matter while the screen is open, as flags and a descriptor to poll. */
#ifndef CALLSTAR_UI_TERM_SIGNALS_H
#define CALLSTAR_UI_TERM_SIGNALS_H

enum {
    SIGNALS_RESIZE = 1,
    SIGNALS_SUSPEND = 2,
    SIGNALS_CTRL_C = 4,
    SIGNALS_END = 8,
};

/* `last_rites` runs in the handler of a signal that kills the process. Returns the descriptor,
 * which is readable after a signal or signals_wake(), or -1. */
int signals_catch(void (*last_rites)(void));
void signals_release(void);

void signals_wake(void);

/* What has come since the last call. */
unsigned signals_take(void);

#endif
