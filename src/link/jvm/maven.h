/* Libraries, fetched by the user's own Maven with their settings, mirrors and local repository. */
#ifndef CALLSTAR_LINK_JVM_MAVEN_H
#define CALLSTAR_LINK_JVM_MAVEN_H

#include "link/launch.h"

struct maven_request {
    const StrVec *artifacts; /* GROUP:ARTIFACT:VERSION */
    const char *excluded;    /* GROUP:ARTIFACT of what to leave out, with commas between; or NULL */
    const char *what;        /* for the progress line */
    bool for_android;        /* which variant to take of a library that has several */
    StrVec *omitted;         /* if not NULL, gets the optional libraries that were left out */
};

/* Appends the jars and aars of the artifacts and of what they depend on. Maven runs only the first
 * time, and again if one of the files has changed or gone. */
bool maven_resolve(const struct maven_request *request, const struct link_progress *progress,
                   StrVec *files, struct error *error);

#endif
