/* What a Maven or Gradle project looks like on disk. Paths are absolute. */
#ifndef CALLSTAR_LINK_JVM_PROJECT_FILES_H
#define CALLSTAR_LINK_JVM_PROJECT_FILES_H

#include "base/vec.h"

enum project_tool {
    PROJECT_NONE,
    PROJECT_MAVEN,
    PROJECT_GRADLE,
};

/* Maven, where a folder has the build files of both. */
enum project_tool project_files_tool(const char *folder);

/* The top folder of the build that this project is a module of, or else its own. */
char *project_files_root(const char *folder);

/* Appends the build files, sources and resources of a whole build. Tests, what the build writes
 * and purposes that are kept in the project are not among them. */
void project_files_inputs(const char *root, StrVec *files);

#endif
