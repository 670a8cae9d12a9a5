#include "link/adb/aapt.h"

#include <string.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "link/adb/sdk.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/javac.h"

enum {
    LOWEST_TARGET = 29,         /* for an older device, or one that does not tell its level */
    LAST_TARGET_FOR_LEGACY = 32 /* see `legacy` below */
};

/* From API 30 on, an app sees the services of others, such as a speech recogniser, only with that
 * permission. Clear text is for the harness's url(). Libraries such as Volley refer to Apache's
 * HTTP classes. The activity is not made anew when the device is turned. */
static const char application[] =
    "  <uses-permission android:name='android.permission.QUERY_ALL_PACKAGES'/>\n"
    "  <application android:label='callstar' android:allowBackup='false'\n"
    "      android:usesCleartextTraffic='true'>\n"
    "    <uses-library android:name='org.apache.http.legacy' android:required='false'/>\n"
    "    <activity android:name='callstar.AppActivity' android:exported='false'\n"
    "        android:excludeFromRecents='true'\n"
    "        android:configChanges='mcc|mnc|locale|touchscreen|keyboard|keyboardHidden|navigation"
    "|orientation|screenLayout|uiMode|screenSize|smallestScreenSize|density|layoutDirection"
    "|colorMode|fontScale'/>\n"
    "  </application>\n";

/* Play Protect blocks an app that targets a level far below the device's. But with a later target,
 * Android no longer lets an app switch Bluetooth, or read shared files by these permissions. */
static unsigned choose_target(const struct aapt_manifest *manifest)
{
    static const char *const legacy[] = {"android.permission.BLUETOOTH_ADMIN",
                                         "android.permission.READ_EXTERNAL_STORAGE",
                                         "android.permission.WRITE_EXTERNAL_STORAGE"};
    unsigned target = MAX(manifest->device_api, (unsigned)LOWEST_TARGET);
    VEC_FOREACH (permission, manifest->permissions)
        for (size_t i = 0; i < COUNT_OF(legacy); i++)
            if (strcmp(*permission, legacy[i]) == 0)
                return MIN(target, (unsigned)LAST_TARGET_FOR_LEGACY);
    return target;
}

static bool write_manifest(const char *path, const struct aapt_manifest *manifest,
                           struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf xml = {0};
    strbuf_addf(&xml,
                "<manifest xmlns:android='http://schemas.android.com/apk/res/android'\n"
                "    package='%s' android:versionCode='1'>\n"
                "  <uses-sdk android:minSdkVersion='21' android:targetSdkVersion='%u'/>\n",
                manifest->package, choose_target(manifest));
    VEC_FOREACH (permission, manifest->permissions)
        strbuf_addf(&xml, "  <uses-permission android:name='%s'/>\n", *permission);
    strbuf_addf(&xml,
                "%s  <instrumentation android:name='" AAPT_INSTRUMENTATION
                "' android:targetPackage='%s'/>\n</manifest>\n",
                application, manifest->package);
    return file_write(path, xml.at, xml.len, error);
}

char *aapt_link(const struct aapt *aapt, const struct aapt_manifest *manifest, const char *folder,
                const StrVec *options, const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *xml = paths_join(folder, "AndroidManifest.xml"),
                   *apk = paths_join(folder, "resources.apk");
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, aapt->program, "link", "-I", aapt->platform, "--manifest", xml, "-o", apk,
               "--auto-add-overlay");
    strvec_extend(&argv, options);
    VEC_FOREACH (resources, &aapt->resources)
        LAUNCH_ADD(&argv, "-R", *resources);
    AUTO_FREE char *cure = xasprintf(
        "A library may need a newer platform than %s, or newer build tools.", aapt->platform);
    struct jdk_tool tool = {&argv, "linking the app's resources", .cure = cure};
    bool ok = write_manifest(xml, manifest, error) && jdk_run_tool(&tool, progress, error);
    return ok ? xstrdup(apk) : NULL;
}

struct compiling {
    struct aapt *aapt;
    const struct needs_aars *aars;
    const struct link_progress *progress;
};

/* The first library comes last, so that it wins, as on a class path. */
static void list_compiled(const struct compiling *compiling, const char *folder)
{
    strvec_free(&compiling->aapt->resources);
    for (size_t i = compiling->aars->files.len; i--;) {
        AUTO_FREE char *path = xasprintf("%s/%zu.zip", folder, i);
        if (file_exists(path))
            strvec_push(&compiling->aapt->resources, path);
    }
}

static bool write_r_sources(const struct compiling *compiling, const char *folder,
                            struct error *error)
{
    AUTO_FREE char *packages = file_search_read(compiling->aars->folder, "packages"),
                   *sources = paths_join(folder, "java");
    if (!*packages)
        return true;
    list_compiled(compiling, folder);
    CLEANUP(strvec_free) StrVec options = {0};
    LAUNCH_ADD(&options, "--java", sources, "--extra-packages", packages);
    /* The numbers of the resources do not depend on the manifest. */
    struct aapt_manifest any = {"callstar.app", &(StrVec){0}, 0};
    AUTO_FREE char *apk =
        aapt_link(compiling->aapt, &any, folder, &options, compiling->progress, error);
    return apk != NULL;
}

static bool compile_all(void *context, const char *folder, struct error *error)
{
    const struct compiling *compiling = context;
    const struct needs_aars *aars = compiling->aars;
    for (size_t i = 0; i < aars->files.len; i++) {
        AUTO_FREE char *res = xasprintf("%s/%zu/res", aars->folder, i),
                       *zip = xasprintf("%s/%zu.zip", folder, i),
                       *activity = xasprintf("compiling the resources of %s",
                                             paths_base(aars->files.at[i]));
        CLEANUP(strvec_free) StrVec argv = {0};
        LAUNCH_ADD(&argv, compiling->aapt->program, "compile", "--legacy", "--no-crunch", "--dir",
                   res, "-o", zip);
        struct jdk_tool tool = {.argv = &argv, .activity = activity};
        if (file_is_folder(res) && !jdk_run_tool(&tool, compiling->progress, error))
            return false;
    }
    return write_r_sources(compiling, folder, error);
}

bool aapt_compile(struct aapt *aapt, const struct needs_aars *aars,
                  const struct link_progress *progress, struct error *error)
{
    aapt->program = sdk_build_tool("aapt2", "aapt", error);
    aapt->platform = aapt->program ? sdk_platform(error) : NULL;
    if (!aapt->platform || !aars->folder)
        return aapt->platform != NULL;
    uint64_t key = cache_stamp(cache_stamp(0, aapt->program), aapt->platform);
    struct compiling compiling = {aapt, aars, progress};
    struct cache_recipe recipe = {"resources", hash_text(key, aars->folder), compile_all, NULL,
                                  &compiling};
    AUTO_FREE char *folder = cache_get(&recipe, progress, error);
    if (!folder)
        return false;
    list_compiled(&compiling, folder);
    AUTO_FREE char *sources = paths_join(folder, "java");
    if (!file_is_folder(sources))
        return true;
    /* An absolute path is taken as it is. */
    aapt->classes = javac_agent((const char *[]){sources, NULL}, &(StrVec){0}, progress, error);
    return aapt->classes != NULL;
}

void aapt_free(struct aapt *aapt)
{
    free(aapt->program);
    free(aapt->platform);
    strvec_free(&aapt->resources);
    free(aapt->classes);
}
