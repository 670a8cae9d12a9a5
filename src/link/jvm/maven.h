/* Libraries, fetched by the user's own Maven with their settings, mirrors and local repository. */
#ifndef CALLSTAR_LINK_JVM_MAVEN_H
#define CALLSTAR_LINK_JVM_MAVEN_H

#include "link/launch.h"

struct maven_request {
    const StrVec *artifacts;     /* GROUP:ARTIFACT:VERSION, each a jar or an aar */
    const char *const *excluded; /* GROUP:ARTIFACT of what to leave out, ending in NULL; or NULL */
    const char *what;            /* for the progress line */
};

/* Appends the jars of the artifacts and of what they depend on. An aar gives its classes.jar.
 * Maven runs only the first time, and again if one of the files has gone. */
bool maven_resolve(const struct maven_request *request, const struct link_progress *progress,
                   StrVec *jars, struct error *error);

/* The same for a purpose's `needs`, which may also name a jar or a folder of classes. */
bool maven_needs(const struct link_spec *spec, const struct link_progress *progress, StrVec *jars,
                 struct error *error);

#endif
