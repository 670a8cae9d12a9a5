#include "link/adb/archives.h"

#include "link/adb/sdk.h"
#include "link/jvm/javac.h"
#include "link/jvm/jdk.h"

static bool run_helper(const char *class_name, const char *target, const StrVec *sources,
                       const char *activity, const struct link_progress *progress,
                       struct error *error)
{
    static const char *const parts[] = {"archives", NULL};
    AUTO_FREE char *java = jdk_program("java", JDK_OLDEST, error);
    AUTO_FREE char *classes = java ? javac_agent(parts, &(StrVec){0}, progress, error) : NULL;
    if (!classes)
        return false;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-classpath", classes,
               class_name, target);
    strvec_extend(&argv, sources);
    return sdk_run(&argv, activity, progress, error);
}

bool archives_extract_resources(const StrVec *aars, const char *folder,
                                const struct link_progress *progress, struct error *error)
{
    return run_helper("callstar.archives.Resources", folder, aars,
                      "unpacking the libraries' resources", progress, error);
}

bool archives_pack(const StrVec *parts, const char *apk, const struct link_progress *progress,
                   struct error *error)
{
    return run_helper("callstar.archives.Pack", apk, parts, "packing the app", progress, error);
}
