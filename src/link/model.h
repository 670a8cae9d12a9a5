/* `link model FILE.dot`: a simulation in this process. Its launch is a struct simulator, and it
 * has no channel to connect. */
#ifndef CALLSTAR_LINK_MODEL_H
#define CALLSTAR_LINK_MODEL_H

#include "link/launch.h"

extern const struct link_kind link_model;

#endif
