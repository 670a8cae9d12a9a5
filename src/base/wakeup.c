#include "base/wakeup.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

bool wakeup_open(struct wakeup *wakeup)
{
    wakeup->fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    wakeup->open = wakeup->fd >= 0;
    return wakeup->open;
}

void wakeup_close(struct wakeup *wakeup)
{
    if (wakeup->open)
        close(wakeup->fd);
    wakeup->open = false;
}

void wakeup_signal(const struct wakeup *wakeup)
{
    int saved = errno;
    if (wakeup->open)
        eventfd_write(wakeup->fd, 1);
    errno = saved;
}

void wakeup_clear(const struct wakeup *wakeup)
{
    if (wakeup->open)
        eventfd_read(wakeup->fd, &(eventfd_t){0});
}
