/* Wakes a thread that sleeps in poll(), from another thread or from a signal handler. */
#ifndef CALLSTAR_BASE_WAKEUP_H
#define CALLSTAR_BASE_WAKEUP_H

#include <stdbool.h>

/* A zeroed one is closed. */
struct wakeup {
    bool open;
    int fd; /* the one to poll: it is readable from wakeup_signal() until wakeup_clear() */
    int write_fd;
};

/* Sets errno if it fails. */
bool wakeup_open(struct wakeup *wakeup);
void wakeup_close(struct wakeup *wakeup);

void wakeup_signal(const struct wakeup *wakeup);
void wakeup_clear(const struct wakeup *wakeup);

#endif
