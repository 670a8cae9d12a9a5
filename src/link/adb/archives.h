/* Copying between zip archives, which the helper in agent/java/archives does. */
#ifndef CALLSTAR_LINK_ADB_ARCHIVES_H
#define CALLSTAR_LINK_ADB_ARCHIVES_H

#include "link/launch.h"

/* Writes the resources of the first aar to FOLDER/0/res, those of the next to FOLDER/1/res, and so
 * on. FOLDER/packages gets the packages that have an R class, with colons between them. */
bool archives_extract_resources(const StrVec *aars, const char *folder,
                                const struct link_progress *progress, struct error *error);

/* Writes one APK from what an app takes of each part: an APK, a jar, an aar or a folder. Of two
 * files with one name, the earlier is kept. */
bool archives_pack(const StrVec *parts, const char *apk, const struct link_progress *progress,
                   struct error *error);

#endif
