#include "ui/term/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/xalloc.h"

static const int caught[] = {SIGWINCH, SIGTSTP, SIGINT,  SIGTERM, SIGHUP,
                             SIGQUIT,  SIGABRT, SIGSEGV, SIGBUS,  SIGFPE};
static struct sigaction former[COUNT_OF(caught)];
static int wake_pipe[2] = {-1, -1};
static atomic_uint pending;
static void (*before_death)(void);

void signals_wake(void)
{
    int saved = errno;
    /* A pipe that is full wakes its reader too. */
    (void)!write(wake_pipe[1], "", 1);
    errno = saved;
}

static void handle(int number, siginfo_t *info, void *context)
{
    (void)context;
    if (number == SIGWINCH) {
        pending |= SIGNALS_RESIZE;
    } else if (number == SIGTSTP) {
        pending |= SIGNALS_SUSPEND;
    } else if (number == SIGINT && info->si_code != SI_USER) {
        pending |= SIGNALS_CTRL_C;
    } else if (number == SIGINT || number == SIGTERM || number == SIGHUP) {
        pending |= SIGNALS_END;
    } else {
        before_death();
        signals_release();
        raise(number);
    }
    signals_wake();
}

int signals_catch(void (*last_rites)(void))
{
    if (wake_pipe[0] < 0 && pipe2(wake_pipe, O_CLOEXEC | O_NONBLOCK) != 0)
        return -1;
    before_death = last_rites;
    struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &action, &former[i]);
    return wake_pipe[0];
}

void signals_release(void)
{
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &former[i], NULL);
}

unsigned signals_take(void)
{
    char bytes[64];
    while (read(wake_pipe[0], bytes, sizeof bytes) > 0)
        continue;
    return atomic_exchange(&pending, 0);
}
