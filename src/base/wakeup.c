#include "base/wakeup.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/descriptor.h"

bool wakeup_open(struct wakeup *wakeup)
{
    int fds[2];
    if (!descriptor_pipe(fds))
        return false;
    fcntl(fds[0], F_SETFL, O_NONBLOCK);
    fcntl(fds[1], F_SETFL, O_NONBLOCK);
    *wakeup = (struct wakeup){true, fds[0], fds[1]};
    return true;
}

void wakeup_close(struct wakeup *wakeup)
{
    if (!wakeup->open)
        return;
    close(wakeup->fd);
    close(wakeup->write_fd);
    wakeup->open = false;
}

void wakeup_signal(const struct wakeup *wakeup)
{
    int saved = errno;
    /* The write fails only if the pipe is full, and a full pipe wakes its reader too. */
    if (wakeup->open)
        (void)!write(wakeup->write_fd, "", 1);
    errno = saved;
}

void wakeup_clear(const struct wakeup *wakeup)
{
    char bytes[256];
    while (wakeup->open && read(wakeup->fd, bytes, sizeof bytes) == sizeof bytes)
        continue;
}
