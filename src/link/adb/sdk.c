#include "link/adb/sdk.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/vec.h"
#include "base/xalloc.h"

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
    char *studio = paths_join(home ? home : "/", "Android/Sdk");
    if (file_is_folder(studio) || !file_is_folder("/usr/lib/android-sdk"))
        return studio;
    free(studio);
    return xstrdup("/usr/lib/android-sdk");
}

static char *if_program(char *path)
{
    if (access(path, X_OK) == 0)
        return path;
    free(path);
    return NULL;
}

char *sdk_adb(struct error *error)
{
    char *root = find_root(), *adb = paths_which("adb");
    if (!adb)
        adb = if_program(paths_join(root, "platform-tools/adb"));
    if (!adb)
        error_put(error, STATUS_LINK,
                  "there is no adb on PATH or in %s/platform-tools.\n"
                  "On Debian or Ubuntu: apt install adb; or set ANDROID_HOME to the Android SDK.",
                  root);
    free(root);
    return adb;
}

char *sdk_d8(struct error *error)
{
    char *root = find_root(), *tools = paths_join(root, "build-tools"), *d8 = NULL;
    CLEANUP(strvec_free) StrVec versions = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_list(tools, &versions, &ignored);
    VEC_FOREACH (version, &versions) {
        char *other = if_program(xasprintf("%s/%s/d8", tools, *version));
        if (other && (!d8 || strverscmp(other, d8) > 0)) {
            free(d8);
            d8 = other;
        } else {
            free(other);
        }
    }
    if (!d8)
        d8 = paths_which("d8");
    if (!d8)
        error_put(error, STATUS_LINK,
                  "a device needs the Android SDK's d8, and there is none in %s or on PATH.\n"
                  "Install it with `sdkmanager 'build-tools;35.0.0'`, and set ANDROID_HOME.",
                  tools);
    free(tools);
    free(root);
    return d8;
}
