/* From a harness's source to one jar that a device can run. */
#ifndef CALLSTAR_LINK_ADB_DEX_H
#define CALLSTAR_LINK_ADB_DEX_H

#include "link/adb/aapt.h"

struct dex {
    char *jar;        /* in the cache: the harness, its `needs` and the agent */
    char *class_name; /* the harness's */
    /* These are for an app, which takes more of a library than its code. */
    StrVec libraries; /* aars, jars and folders */
    struct aapt aapt;
};

bool dex_build(struct dex *dex, const struct link_spec *spec, const struct link_progress *progress,
               struct error *error);
void dex_free(struct dex *dex);

#endif
