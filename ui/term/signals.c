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
static struct wakeup wakeup;
static atomic_uint pending;
static void (*before_death)(void);

const struct wakeup *signals_wakeup(void)
{
    return &wakeup;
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
    wakeup_signal(&wakeup);
}

int signals_catch(void (*last_rites)(void))
{
    if (!wakeup.open && !wakeup_open(&wakeup))
        return -1;
    before_death = last_rites;
    struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &action, &former[i]);
    return wakeup.fd;
}

void signals_release(void)
{
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &former[i], NULL);
}

unsigned signals_take(void)
{
    wakeup_clear(&wakeup);
    return atomic_exchange(&pending, 0);
}
