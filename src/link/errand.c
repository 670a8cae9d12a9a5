#include "link/errand.h"

#include <signal.h>
#include <sys/eventfd.h>

enum {
    STACK_BYTES = 512 << 10 /* many at the default size would not fit under a cap on memory */
};

static void *run(void *context)
{
    struct errand *errand = context;
    errand->work(errand->context);
    atomic_store(&errand->working, false);
    eventfd_write(errand->bell, 1);
    return NULL;
}

void errand_start(struct errand *errand, void (*work)(void *context), void *context, int bell)
{
    errand->work = work;
    errand->context = context;
    errand->bell = bell;
    atomic_store(&errand->working, true);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    errand->threaded = pthread_create(&errand->thread, &attributes, run, errand) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    if (!errand->threaded)
        run(errand);
}

bool errand_is_over(struct errand *errand)
{
    if (atomic_load(&errand->working))
        return false;
    errand_await(errand);
    return true;
}

void errand_await(struct errand *errand)
{
    if (errand->threaded)
        pthread_join(errand->thread, NULL);
    errand->threaded = false;
}
