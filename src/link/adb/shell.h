/* The agent as a process of adb's shell user: pushed, started with app_process, and removed. */
#ifndef CALLSTAR_LINK_ADB_SHELL_H
#define CALLSTAR_LINK_ADB_SHELL_H

#include "link/adb/bridge.h"
#include "link/adb/dex.h"
#include "link/launch.h"

/* Starts the agent and connects to it. `start` is a number not yet used on this device. */
bool shell_start(const struct bridge *bridge, const char *serial, const struct dex *dex,
                 const char *session, unsigned start, struct channel *channel, struct error *error);

/* Removes the session's files now, if the device is there. */
void shell_clean(const struct bridge *bridge, const char *serial, const char *session);

#endif
