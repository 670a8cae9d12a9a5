/* The agent's event loop, and its queue of callbacks that have not been sent yet. */
#ifndef CALLSTAR_AGENT_LOOP_H
#define CALLSTAR_AGENT_LOOP_H

#include <stdbool.h>

#include "callstar.h"
#include "wire.h"

void callstar_loop_open(void);

/* Runs handlers until there is a callback or the time is up, and sends the reply. Returns false
 * instead if callstar has hung up. */
bool callstar_loop_wait(long timeout_ms);

/* Between these two a callin runs on the main thread. The second adds to `reply` the callbacks
 * that came before it or inside it and that no reply has listed yet, as many as fit. */
void callstar_loop_begin_callin(void);
void callstar_loop_end_callin(struct callstar_line *reply);

/* A callin with its variant. `make` gives its reply. */
struct callstar_call {
    struct callstar_line (*make)(const struct callstar_call *call);
    const struct callstar_callin *callin;
    const char *variant;
};

/* Has the call made inside the next report of the callback, whose name is encoded. */
void callstar_loop_arm(const char *callback, struct callstar_call call);

/* Takes that back, and waits for the call if it is running. */
void callstar_loop_disarm(void);

/* Drops every handler and every callback. */
void callstar_loop_clear(void);

#endif
