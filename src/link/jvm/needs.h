/* From a purpose's `needs` lines to a class path. */
#ifndef CALLSTAR_LINK_JVM_NEEDS_H
#define CALLSTAR_LINK_JVM_NEEDS_H

#include "link/launch.h"

struct needs_request {
    /* Each is GROUP:ARTIFACT:VERSION, or the path of a jar, an aar, a folder of classes, or a Maven
     * or Gradle project. May be NULL. */
    const StrVec *needs;
    const char *folder; /* what the paths are relative to */
    bool for_android;   /* which variant to take of a library that has several */
    /* If not NULL, gets the optional libraries that were left out, as GROUP/ARTIFACT/VERSION. */
    StrVec *omitted;
};

/* Fetches, builds and unpacks what is not in the cache, and appends jars and folders of classes:
 * first those of the paths, then the libraries, and last the aars' R classes. */
bool needs_classpath(const struct needs_request *request, const struct link_progress *progress,
                     StrVec *classpath, struct error *error);

struct needs_aars {
    StrVec files;
    char *folder; /* as agent/java/resolver/aar/Unpack.java fills it; NULL if there is no aar */
};

/* The same for an app, which makes R classes of its own from the aars. */
bool needs_for_app(const struct needs_request *request, const struct link_progress *progress,
                   StrVec *classpath, struct needs_aars *aars, struct error *error);
void needs_aars_free(struct needs_aars *aars);

/* Continues a hash with the code in a folder that needs_classpath() was given. */
uint64_t needs_hash_folder(uint64_t hash, const char *folder);

#endif
