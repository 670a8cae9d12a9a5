/* Finds the Android SDK's programs. A search gives a path to free, or says how to get one. */
#ifndef CALLSTAR_LINK_ADB_SDK_H
#define CALLSTAR_LINK_ADB_SDK_H

#include "base/error.h"

/* PATH comes first: a client of another version than the user's own would restart their server. */
char *sdk_adb(struct error *error);

/* That of the newest build tools. PATH comes last, since V8's shell is called d8 too. */
char *sdk_build_tool(const char *name, const char *debian_package, struct error *error);

/* The file with Android's own resources: of the newest platform, or else Debian's. */
char *sdk_platform(struct error *error);

#endif
