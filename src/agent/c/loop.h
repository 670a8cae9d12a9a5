/* The agent's event loop, and its queue of callbacks that have not been sent yet. */
#ifndef CALLSTAR_AGENT_LOOP_H
#define CALLSTAR_AGENT_LOOP_H

#include <stdbool.h>

void callstar_loop_open(void);

/* Runs handlers until there is a callback or the time is up, and sends the reply. Returns false
 * instead if callstar has hung up. */
bool callstar_loop_wait(long timeout_ms);

/* Drops every handler and every callback. */
void callstar_loop_clear(void);

#endif
