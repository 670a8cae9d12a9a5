/* Kotlin's compiler and libraries, from Maven. They are fetched only when a harness needs them. */
#ifndef CALLSTAR_LINK_JVM_KOTLIN_H
#define CALLSTAR_LINK_JVM_KOTLIN_H

#include "link/launch.h"

bool kotlin_is_source(const char *file);

/* Whether the class path has a release of kotlinx.coroutines that the agent can be built on. */
bool kotlin_has_coroutines(const StrVec *classpath);

/* The coordinates, to free, of this part of Kotlin in the release that reads these classes. */
char *kotlin_artifact(const StrVec *classpath, const char *name);

/* Gives a Kotlin harness its compiler's standard library, and coroutines if it has none. On
 * Android, any harness with coroutines gets the library that makes Dispatchers.Main the main
 * looper. */
bool kotlin_add_libraries(const char *harness, bool for_android, StrVec *classpath,
                          const struct link_progress *progress, struct error *error);

/* Appends the command of a compiler that reads the classes on this path, with its options. */
bool kotlin_compiler(const StrVec *classpath, bool for_android, StrVec *argv,
                     const struct link_progress *progress, struct error *error);

#endif
