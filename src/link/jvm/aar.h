/* Android's library archives, which no class path can hold as they are. */
#ifndef CALLSTAR_LINK_JVM_AAR_H
#define CALLSTAR_LINK_JVM_AAR_H

#include "link/launch.h"

/* Appends the files to a class path, with the jars inside an aar in that aar's place. After them
 * comes a folder with the aars' R classes, if they have any. */
bool aar_unpack(const StrVec *files, const struct link_progress *progress, StrVec *classpath,
                struct error *error);

#endif
