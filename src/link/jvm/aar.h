/* Android's library archives, which no class path can hold as they are. */
#ifndef CALLSTAR_LINK_JVM_AAR_H
#define CALLSTAR_LINK_JVM_AAR_H

#include "link/launch.h"

struct aar_set {
    StrVec files;
    char *folder; /* as agent/java/resolver/aar/Unpack.java fills it; NULL if there is no aar */
};

/* Appends the files to a class path, with the jars inside an aar in that aar's place. */
bool aar_unpack(const StrVec *files, const struct link_progress *progress, StrVec *classpath,
                struct aar_set *aars, struct error *error);
void aar_set_free(struct aar_set *aars);

#endif
