/* `link c FILE.c [FLAGS...]`: a harness in C, built with the agent. */
#ifndef CALLSTAR_LINK_NATIVE_H
#define CALLSTAR_LINK_NATIVE_H

#include "link/launch.h"

extern const struct link_kind link_c;

#endif
