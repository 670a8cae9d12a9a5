#include "link/adb/sdk.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/system.h"
#include "base/text.h"
#include "base/vec.h"

#define DEBIAN_SDK "/usr/lib/android-sdk"
#define DEBIAN_PLATFORM "/usr/share/android-framework-res/framework-res.apk"

/* The folder that the user named, or else where Android Studio and Debian put it. */
static char *find_root(void)
{
    static const char *const variables[] = {"ANDROID_HOME", "ANDROID_SDK_ROOT"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *root = getenv(variables[i]);
        if (root && *root)
            return paths_absolute(root);
    }
    const char *home = getenv("HOME");
    AUTO_FREE char *studio = paths_join(home ? home : "/", system_android_sdk);
    return xstrdup(file_is_folder(studio) || !file_is_folder(DEBIAN_SDK) ? studio : DEBIAN_SDK);
}

char *sdk_adb(struct error *error)
{
    AUTO_FREE char *root = find_root(), *own = paths_join(root, "platform-tools/adb");
    char *adb = paths_which("adb");
    if (!adb && access(own, X_OK) == 0)
        adb = xstrdup(own);
    if (!adb)
        error_put(error, STATUS_LINK,
                  "there is no adb on PATH or in %s/platform-tools.\n"
                  "On Debian or Ubuntu: apt install adb; or set ANDROID_HOME to the Android SDK.",
                  root);
    return adb;
}

/* The file of this name in the newest version that has it, below one of the SDK's folders. */
static char *find_newest(const char *folder, const char *name, int access_mode)
{
    char *newest = NULL;
    CLEANUP(strvec_free) StrVec versions = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_list(folder, &versions, &ignored);
    VEC_FOREACH (version, &versions) {
        AUTO_FREE char *other = xasprintf("%s/%s/%s", folder, *version, name);
        if (access(other, access_mode) == 0 &&
            (!newest || text_compare_versions(other, newest) > 0)) {
            free(newest);
            newest = xstrdup(other);
        }
    }
    return newest;
}

char *sdk_build_tool(const char *name, const char *debian_package, struct error *error)
{
    AUTO_FREE char *root = find_root(), *tools = paths_join(root, "build-tools");
    char *tool = find_newest(tools, name, X_OK);
    if (!tool)
        tool = paths_which(name);
    if (!tool)
        error_put(error, STATUS_LINK,
                  "a device needs the Android SDK's %s, and there is none in %s or on PATH.\n"
                  "Install it with `sdkmanager 'build-tools;35.0.0'`, and set ANDROID_HOME%s%s.",
                  name, tools, debian_package ? "; or on Debian or Ubuntu: apt install " : "",
                  debian_package ? debian_package : "");
    return tool;
}

char *sdk_platform(struct error *error)
{
    AUTO_FREE char *root = find_root(), *platforms = paths_join(root, "platforms");
    char *platform = find_newest(platforms, "android.jar", R_OK);
    if (!platform && file_exists(DEBIAN_PLATFORM))
        platform = xstrdup(DEBIAN_PLATFORM);
    if (!platform)
        error_put(error, STATUS_LINK,
                  "an app needs a platform of the Android SDK, and there is none in %s.\n"
                  "Install one with `sdkmanager 'platforms;android-35'`, and set ANDROID_HOME; or "
                  "on Debian or Ubuntu: apt install android-framework-res.",
                  platforms);
    return platform;
}
