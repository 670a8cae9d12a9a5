#include "link/jvm/android.h"

#include "base/paths.h"
#include "base/system.h"
#include "link/jvm/maven.h"

#define ASM "9.11.1"

enum {
    FIRST_SDK = 21
};

/* The versions of org.robolectric:android-all, from FIRST_SDK on. */
static const char *const versions[] = {
    "5.0.2_r3-robolectric-r0",   "5.1.1_r9-robolectric-r2", "6.0.1_r3-robolectric-r1",
    "7.0.0_r1-robolectric-r1",   "7.1.0_r7-robolectric-r1", "8.0.0_r4-robolectric-r1",
    "8.1.0-robolectric-4611349", "9-robolectric-4913185-2", "10-robolectric-5803371",
    "11-robolectric-6757853",    "12-robolectric-7732740",  "12.1-robolectric-8229987",
    "13-robolectric-9030017",    "14-robolectric-10818077", "15-robolectric-12650502",
};

#define LAST_SDK (FIRST_SDK + (unsigned)COUNT_OF(versions) - 1)

static char *fetch(const char *artifact, unsigned sdk, const char *suffix, const char *use,
                   const struct link_progress *progress, struct error *error)
{
    CLEANUP(strvec_free) StrVec artifacts = {0}, jars = {0};
    strvec_take(&artifacts,
                xasprintf("org.robolectric:%s:%s%s", artifact, versions[sdk - FIRST_SDK], suffix));
    AUTO_FREE char *what = xasprintf("Android API %u %s (70 to 200 MB, once)", sdk, use);
    struct maven_request request = {.artifacts = &artifacts, .excluded = "*:*", .what = what};
    if (!maven_resolve(&request, progress, &jars, error))
        return NULL;
    if (!jars.len)
        error_put(error, STATUS_LINK, "Maven gave no jar for %s", artifacts.at[0]);
    return jars.len ? xstrdup(jars.at[0]) : NULL;
}

char *android_jar(unsigned sdk, const struct link_progress *progress, struct error *error)
{
    sdk = MIN(MAX(sdk, (unsigned)ANDROID_DEFAULT_SDK), LAST_SDK);
    return fetch("android-all", sdk, "", "to compile against", progress, error);
}

char *android_robolectric(unsigned sdk, const struct link_progress *progress, StrVec *jars,
                          struct error *error)
{
    if (sdk < FIRST_SDK || sdk > LAST_SDK) {
        error_put(error, STATUS_USAGE,
                  "`link android` has no API level %u: give `sdk` one from %d to %u", sdk,
                  FIRST_SDK, LAST_SDK);
        return NULL;
    }
    /* The agent does without androidx.test, which is not in Maven's default repository, and without
     * the native runtime, which is large. Apple silicon needs that for SQLite. */
    AUTO_FREE char *excluded =
        xasprintf("androidx.test:*,androidx.test.espresso:*%s",
                  system_is_apple_silicon ? "" : ",org.robolectric:nativeruntime-dist-compat");
    CLEANUP(strvec_free) StrVec artifacts = {0};
    LAUNCH_ADD(&artifacts, "org.robolectric:robolectric:" ANDROID_ROBOLECTRIC,
               "junit:junit:4.13.2");
    /* Robolectric reads the JDK's own classes with ASM, and the one that it brings ends at Java 24.
     */
    LAUNCH_ADD(&artifacts, "org.ow2.asm:asm:" ASM, "org.ow2.asm:asm-commons:" ASM,
               "org.ow2.asm:asm-tree:" ASM);
    /* Devices have this beside the framework, and libraries such as Volley refer to it. */
    strvec_push(&artifacts, "org.apache.httpcomponents:httpclient:4.0.1");
    struct maven_request request = {
        .artifacts = &artifacts, .excluded = excluded, .what = "Robolectric " ANDROID_ROBOLECTRIC};
    AUTO_FREE char *jar =
        maven_resolve(&request, progress, jars, error)
            ? fetch("android-all-instrumented", sdk, "-i7", "to run on", progress, error)
            : NULL;
    return jar ? paths_parent(jar) : NULL;
}
