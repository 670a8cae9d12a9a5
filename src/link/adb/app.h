/* The agent as an app on a device: installed, started with `am instrument`, and removed.
 *
 * The APK stays in the device's temporary folder for as long as its package may be installed. That
 * file is the only reason for which a package is ever removed. */
#ifndef CALLSTAR_LINK_ADB_APP_H
#define CALLSTAR_LINK_ADB_APP_H

#include "link/adb/apk.h"
#include "link/adb/bridge.h"

/* The package of an app is this, and the name of its session. */
#define APP_PREFIX "callstar.app.s"

/* Installing it again does no harm. */
bool app_install(const struct bridge *bridge, const char *serial, const struct apk *apk,
                 struct error *error);

/* Starts the agent and connects to it. `start` is a number not yet used on this device. */
bool app_start(const struct bridge *bridge, const char *serial, const struct apk *apk,
               const char *class_name, unsigned start, struct channel *channel,
               struct error *error);

/* False if the app may still be there. */
bool app_remove(const struct bridge *bridge, const char *serial, const struct apk *apk);

/* Removes the apps of sessions that ended without doing so, and gives a notice for each. It fails
 * only if it is interrupted. */
bool app_remove_leftovers(const struct bridge *bridge, const char *serial,
                          const struct link_progress *progress, struct error *error);

#endif
