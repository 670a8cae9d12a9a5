/* Android's framework code for a JVM, and Robolectric, which runs it there. */
#ifndef CALLSTAR_LINK_JVM_ANDROID_H
#define CALLSTAR_LINK_JVM_ANDROID_H

#include "link/launch.h"

/* The agent's Environment.java builds on this release's internals, and the table in android.c names
 * the jars that it expects: change the three together. */
#define ANDROID_ROBOLECTRIC "4.14.1"

enum {
    ANDROID_DEFAULT_SDK = 34
};

/* The jar that harnesses are compiled against, or NULL. It is of API 34, or of `sdk` if that is
 * later: as in an app, newer classes compile, and fail only when they are used. */
char *android_jar(unsigned sdk, const struct link_progress *progress, struct error *error);

/* Appends Robolectric's jars, and returns the folder with the framework of this level, or NULL. */
char *android_robolectric(unsigned sdk, const struct link_progress *progress, StrVec *jars,
                          struct error *error);

#endif
