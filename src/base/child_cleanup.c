#include "base/child_cleanup.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/system.h"

enum {
    MOST_GROUPS = 4096 /* far above CAP_JOBS; fixed, as nothing is allocated after fork() */
};

static int channel = -1;
static pid_t cleaner, owner;

/* Each message is a group to watch or, negated, one to forget. */
static _Noreturn void serve(int from)
{
    static pid_t groups[MOST_GROUPS];
    size_t count = 0;
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setpgid(0, 0);
    system_name_process("callstar-clean");
    dup2(from, STDIN_FILENO);
    system_close_from(STDIN_FILENO + 1);

    pid_t message;
    while (read(STDIN_FILENO, &message, sizeof message) == sizeof message) {
        if (message > 0 && count < MOST_GROUPS)
            groups[count++] = message;
        for (size_t i = 0; i < count; i++)
            if (groups[i] == -message)
                groups[i] = groups[--count];
    }
    for (size_t i = 0; i < count; i++)
        kill(-groups[i], SIGKILL);
    _exit(0);
}

static void stop(void)
{
    if (getpid() != owner)
        return;
    close(channel);
    while (waitpid(cleaner, NULL, 0) < 0 && errno == EINTR)
        continue;
}

static void start(void)
{
    int ends[2];
    system_raise_file_limit();
    if (!descriptor_pipe(ends))
        return;
    owner = getpid();
    cleaner = descriptor_fork();
    if (cleaner == 0)
        serve(ends[0]);
    close(ends[0]);
    channel = ends[1];
    if (cleaner > 0)
        atexit(stop);
}

void child_cleanup_start(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start);
}

static void tell(pid_t message)
{
    while (write(channel, &message, sizeof message) < 0 && errno == EINTR)
        continue;
}

void child_cleanup_watch(pid_t group)
{
    tell(group);
}

void child_cleanup_forget(pid_t group)
{
    tell(-group);
}
