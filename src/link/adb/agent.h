/* The agent on a device: copying it there, starting it, and connecting. */
#ifndef CALLSTAR_LINK_ADB_AGENT_H
#define CALLSTAR_LINK_ADB_AGENT_H

#include "link/adb/bridge.h"
#include "link/adb/dex.h"

/* The only folder that adb's shell user can write on every device. */
#define AGENT_TMP "/data/local/tmp/"

/* Sixteen hex digits for the names of one session, which no other computer will choose. */
char *agent_new_session(void);

/* Copies a file to a path below AGENT_TMP. */
bool agent_push(const struct bridge *bridge, const char *serial, const char *file,
                const char *target, struct error *error);

/* Runs a script in the device's shell, and connects to the socket of this name once it is open. */
bool agent_start(const struct bridge *bridge, const char *serial, const char *script,
                 const char *name, struct channel *channel, struct error *error);

/* Copies and starts it as adb's shell user. `start` is a number not yet used on this device. */
bool agent_start_as_shell(const struct bridge *bridge, const char *serial, const struct dex *dex,
                          const char *session, unsigned start, struct channel *channel,
                          struct error *error);

/* Removes the files of that now, if the device is there. */
void agent_remove_files(const struct bridge *bridge, const char *serial, const char *session);

#endif
