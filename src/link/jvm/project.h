/* The user's own Maven or Gradle project, built by its own tool. Folders are absolute. */
#ifndef CALLSTAR_LINK_JVM_PROJECT_H
#define CALLSTAR_LINK_JVM_PROJECT_H

#include "link/launch.h"

/* Appends the project's classes, those of its modules, and the jars and aars that they depend on.
 * The tool runs only if one of these, a source or a build file has changed since it last did. */
bool project_build(const char *folder, const struct link_progress *progress, StrVec *files,
                   struct error *error);

/* Continues a hash with the contents of the project as project_build() last found it. A build that
 * makes the same classes from the same sources leaves it as it was. */
uint64_t project_digest(uint64_t hash, const char *folder);

#endif
