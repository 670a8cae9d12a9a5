/* An app's manifest and its libraries' resources, built with aapt2. */
#ifndef CALLSTAR_LINK_ADB_AAPT_H
#define CALLSTAR_LINK_ADB_AAPT_H

#include "link/jvm/needs.h"

/* The Instrumentation in agent/java/app, which the manifest declares. */
#define AAPT_INSTRUMENTATION "callstar.AppInstrumentation"

struct aapt_manifest {
    const char *package;
    const StrVec *permissions;
    unsigned device_api; /* the level of the newest device; 0 if it is not known */
};

struct aapt {
    char *program, *platform;
    StrVec resources; /* compiled, in the cache; a later one overrides an earlier one */
    char *classes;    /* the folder with the libraries' R classes, or NULL if they have none */
};

/* Finds the tools, and compiles the aars' resources. Call aapt_free() also after a failure. */
bool aapt_compile(struct aapt *aapt, const struct needs_aars *aars,
                  const struct link_progress *progress, struct error *error);

/* Writes an APK with the manifest and the resources into the folder, and gives its path or NULL. */
char *aapt_link(const struct aapt *aapt, const struct aapt_manifest *manifest, const char *folder,
                const StrVec *options, const struct link_progress *progress, struct error *error);

void aapt_free(struct aapt *aapt);

#endif
