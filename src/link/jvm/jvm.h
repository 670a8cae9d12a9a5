/* `link java` and `link android`: a Java or Kotlin harness in a JVM on this machine. */
#ifndef CALLSTAR_LINK_JVM_JVM_H
#define CALLSTAR_LINK_JVM_JVM_H

#include "link/launch.h"

extern const struct link_kind link_java, link_android;

#endif
