/* `link adb`: a Java harness on phones and emulators. See callstar-device(7). */
#ifndef CALLSTAR_LINK_ADB_ADB_H
#define CALLSTAR_LINK_ADB_ADB_H

#include "link/launch.h"

extern const struct link_kind link_adb;

#endif
