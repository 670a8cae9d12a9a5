/* A slow call on a thread of its own, so that it holds up no other harness. */
#ifndef CALLSTAR_LINK_ERRAND_H
#define CALLSTAR_LINK_ERRAND_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* A zeroed errand is over. */
struct errand {
    void (*work)(void *context);
    void *context;
    int bell;
    pthread_t thread;
    bool threaded;
    atomic_bool working;
};

/* The eventfd `bell` becomes readable when the work is done. */
void errand_start(struct errand *errand, void (*work)(void *context), void *context, int bell);

/* Whether it is over, and what it wrote may be read. */
bool errand_is_over(struct errand *errand);
void errand_await(struct errand *errand);

#endif
