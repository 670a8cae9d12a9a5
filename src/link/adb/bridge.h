/* An adb server, on this machine or another. Safe from several threads once it is open.
 *
 * The link is a stream that the server forwards over a connection to its own port, as adb's
 * SERVICES.TXT describes. `adb forward` would open a second port, on the server's machine: a server
 * started with -a opens it to the network, a tunnel does not carry it, and it outlives kill -9. */
#ifndef CALLSTAR_LINK_ADB_BRIDGE_H
#define CALLSTAR_LINK_ADB_BRIDGE_H

#include <stdatomic.h>

#include "base/strbuf.h"
#include "link/launch.h"

struct bridge {
    char *host, *port;
    StrVec client;         /* the start of each command line */
    atomic_bool cancelled; /* while it is set, whatever waits for the server gives up */
};

/* `address` is HOST:PORT, or NULL for the server that adb itself would use. One on this machine is
 * started if need be. Call bridge_close() also after a failure. */
bool bridge_open(struct bridge *bridge, const char *address, const struct link_progress *progress,
                 struct error *error);
void bridge_close(struct bridge *bridge);

/* The lines of `adb devices`, each SERIAL, a tab and a state; or NULL. */
char *bridge_devices(const struct bridge *bridge, struct error *error);

/* A non-blocking stream to an abstract socket on the device, or -1. */
int bridge_connect(const struct bridge *bridge, const char *serial, const char *name,
                   struct error *error);

/* The command line `adb -s SERIAL WORDS...`. The words end in NULL. */
StrVec bridge_command(const struct bridge *bridge, const char *serial, const char *const *words);

/* Runs it, and appends its output to `output` unless that is NULL. A failure's message is what adb
 * printed. Before Android 7, the exit status of `adb shell` is always 0. */
bool bridge_run(const struct bridge *bridge, const char *serial, const char *const *words,
                int timeout_ms, struct strbuf *output, struct error *error);

#endif
