#include "ui/term/signals.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>

#include "base/xalloc.h"

static const int caught[] = {SIGWINCH, SIGTSTP, SIGINT,  SIGTERM, SIGHUP,
                             SIGQUIT,  SIGABRT, SIGSEGV, SIGBUS,  SIGFPE};
/* These are static because a signal handler takes no context. */
static struct sigaction former[COUNT_OF(caught)];
static struct wakeup wakeup;
static atomic_uint pending;
static void (*fatal_signal_hook)(void);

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
        pending |= SIGNALS_CTRL_C; /* On macOS, a SIGINT from kill() looks the same. */
    } else if (number == SIGINT || number == SIGTERM || number == SIGHUP) {
        pending |= SIGNALS_END;
    } else {
        fatal_signal_hook();
        signals_release();
        raise(number);
    }
    wakeup_signal(&wakeup);
}

bool signals_catch(void (*on_fatal_signal)(void))
{
    if (!wakeup.open && !wakeup_open(&wakeup))
        return false;
    fatal_signal_hook = on_fatal_signal;
    struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        sigaction(caught[i], &action, &former[i]);
    return true;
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
