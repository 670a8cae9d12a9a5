/* `link tcp HOST:PORT`: a harness that is already listening. */
#ifndef CALLSTAR_LINK_TCP_H
#define CALLSTAR_LINK_TCP_H

#include "link/launch.h"

extern const struct link_kind link_tcp;

#endif
