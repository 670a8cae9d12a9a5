/* Which devices a link uses, and what is wrong with one that it cannot. */
#ifndef CALLSTAR_LINK_ADB_DEVICES_H
#define CALLSTAR_LINK_ADB_DEVICES_H

#include <stdbool.h>

#include "base/error.h"
#include "base/vec.h"
#include "link/adb/bridge.h"

/* Turns the serials of a link line into those to use, which are all ready. None stands for
 * ANDROID_SERIAL or the only device, and `all` for every device that is ready. */
bool devices_choose(const struct bridge *bridge, StrVec *serials, struct error *error);

/* Whether a device that was chosen is still there and ready. */
bool devices_check(const struct bridge *bridge, const char *serial, struct error *error);

/* The device's API level, or 0 if it does not answer. */
unsigned devices_api(const struct bridge *bridge, const char *serial);

#endif
