/* From a harness's dex to a signed APK, which serves one session. */
#ifndef CALLSTAR_LINK_ADB_APK_H
#define CALLSTAR_LINK_ADB_APK_H

#include "link/adb/dex.h"

struct apk {
    char *package;
    const StrVec *permissions; /* not its own */
    char *folder, *file;       /* in the cache */
};

/* Call apk_free() also after a failure. */
bool apk_build(struct apk *apk, const struct aapt_manifest *manifest, const struct dex *dex,
               const struct link_progress *progress, struct error *error);

/* Also removes the files. */
void apk_free(struct apk *apk);

#endif
