/* `link model FILE.dot`: a simulation in this process. It prepares a struct simulator, and
 * has no channel to connect. */
#ifndef CALLSTAR_LINK_MODEL_H
#define CALLSTAR_LINK_MODEL_H

#include "link/launch.h"

extern const struct link_kind link_model;

#endif
