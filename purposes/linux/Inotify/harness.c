/* One inotify instance, and one file that is written to and deleted. */
#ifndef __linux__
#error "this purpose runs only on Linux, since no other system has inotify"
#endif

#include <callstar.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

static char path[4096];
static int instance, watch;

static bool checked(long result)
{
    return result >= 0 || callstar_err("%s", strerror(errno));
}

/* An event on a watched file has no name, so this reads exactly one. */
static void on_event(void *unused)
{
    (void)unused;
    struct inotify_event event;
    if (read(instance, &event, sizeof event) != sizeof event)
        callstar_fail("cannot read an event: %s", strerror(errno));
    if (event.mask & IN_MODIFY)
        callstar_report("IN_MODIFY");
    else if (event.mask & IN_DELETE_SELF)
        callstar_report("IN_DELETE_SELF");
    else if (event.mask & IN_IGNORED)
        callstar_report("IN_IGNORED");
    else
        callstar_report(callstar_number(event.mask));
}

void harness_setup(void)
{
    callstar_system("inotify of the Linux kernel");
}

void harness_reset(void)
{
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/callstar-inotify-XXXXXX", folder ? folder : "/tmp");
    int file = mkstemp(path);
    instance = inotify_init1(IN_CLOEXEC);
    if (file < 0 || instance < 0)
        callstar_fail("cannot make a file and an inotify instance: %s", strerror(errno));
    close(file);
    watch = -1;
    callstar_watch(instance, on_event, NULL);
}

void harness_teardown(void)
{
    close(instance);
    unlink(path);
}

CALLIN(add_watch)
{
    watch = inotify_add_watch(instance, path, IN_MODIFY | IN_DELETE_SELF);
    return checked(watch);
}

CALLIN(rm_watch)
{
    return checked(inotify_rm_watch(instance, watch));
}

CALLIN(write)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);
    return checked(file) && checked(write(file, "x", 1)) && checked(close(file));
}

CALLIN(unlink)
{
    return checked(unlink(path));
}
