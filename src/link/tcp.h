/* `link tcp HOST:PORT`: a harness that is already listening. */
#ifndef CALLSTAR_LINK_TCP_H
#define CALLSTAR_LINK_TCP_H

#include <stdatomic.h>

#include "link/launch.h"

extern const struct link_kind link_tcp;

/* A non-blocking socket with TCP_NODELAY, or -1 and a static reason. It gives up after ten seconds,
 * or soon after `cancelled` is set. */
int tcp_dial(const char *host, const char *port, const atomic_bool *cancelled, const char **reason);

#endif
