/* `link exec COMMAND...`: a program that speaks the protocol on its standard input and output. */
#ifndef CALLSTAR_LINK_EXEC_H
#define CALLSTAR_LINK_EXEC_H

#include "link/launch.h"

extern const struct link_kind link_exec;

#endif
