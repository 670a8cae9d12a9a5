#include "link/adb/aapt.h"

#include <stdlib.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "link/adb/archives.h"
#include "link/adb/sdk.h"
#include "link/jvm/cache.h"
#include "link/jvm/javac.h"

/* Android 15 installs nothing that targets less than 24. From 30 on, an app sees only the services
 * of others that its manifest names, and from 33 on it cannot switch Bluetooth on or off. */
#define TARGET_API "29"

/* Clear text is for the harness's url(). Libraries such as Volley refer to Apache's HTTP classes.
 * The activity is not made anew when the device is turned. */
static const char application[] =
    "  <uses-sdk android:minSdkVersion='21' android:targetSdkVersion='" TARGET_API "'/>\n"
    "  <application android:label='callstar' android:allowBackup='false'\n"
    "      android:usesCleartextTraffic='true'>\n"
    "    <uses-library android:name='org.apache.http.legacy' android:required='false'/>\n"
    "    <activity android:name='callstar.AppActivity' android:exported='false'\n"
    "        android:excludeFromRecents='true'\n"
    "        android:configChanges='mcc|mnc|locale|touchscreen|keyboard|keyboardHidden|navigation"
    "|orientation|screenLayout|uiMode|screenSize|smallestScreenSize|density|layoutDirection"
    "|colorMode|fontScale'/>\n"
    "  </application>\n";

static bool write_manifest(const char *path, const char *package, const StrVec *permissions,
                           struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf xml = {0};
    strbuf_addf(&xml,
                "<manifest xmlns:android='http://schemas.android.com/apk/res/android'\n"
                "    package='%s' android:versionCode='1'>\n",
                package);
    VEC_FOREACH (permission, permissions)
        strbuf_addf(&xml, "  <uses-permission android:name='%s'/>\n", *permission);
    strbuf_addf(&xml,
                "%s  <instrumentation android:name='" AAPT_INSTRUMENTATION
                "' android:targetPackage='%s'/>\n</manifest>\n",
                application, package);
    return file_write(path, xml.at, xml.len, error);
}

/* The numbers of the resources depend neither on the package nor on the permissions. */
static char *link_with(const struct aapt *aapt, const char *package, const StrVec *permissions,
                       const char *folder, const StrVec *options,
                       const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *manifest = paths_join(folder, "AndroidManifest.xml"),
                   *apk = paths_join(folder, "resources.apk");
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, aapt->program, "link", "-I", aapt->platform, "--manifest", manifest, "-o",
               apk, "--auto-add-overlay");
    strvec_extend(&argv, options);
    VEC_FOREACH (resources, &aapt->resources)
        LAUNCH_ADD(&argv, "-R", *resources);
    if (!write_manifest(manifest, package, permissions, error))
        return NULL;
    if (sdk_run(&argv, "linking the app's resources", progress, error))
        return xstrdup(apk);
    if (error->status != STATUS_INTERRUPTED)
        error_put(error, error->status,
                  "%s\nA library may need a newer platform than %s, or newer build tools.",
                  error->message, aapt->platform);
    return NULL;
}

char *aapt_link(const struct aapt *aapt, const char *package, const StrVec *permissions,
                const char *folder, const struct link_progress *progress, struct error *error)
{
    return link_with(aapt, package, permissions, folder, &(StrVec){0}, progress, error);
}

struct compiling {
    const struct aapt *aapt;
    const StrVec *aars;
    const struct link_progress *progress;
};

/* The first library comes last, so that it wins, as on a class path. */
static void list_compiled(const char *folder, size_t count, StrVec *resources)
{
    for (size_t i = count; i--;) {
        AUTO_FREE char *path = xasprintf("%s/%zu.zip", folder, i);
        if (file_exists(path))
            strvec_push(resources, path);
    }
}

static bool write_r_sources(const struct compiling *compiling, const char *folder,
                            struct error *error)
{
    AUTO_FREE char *list = paths_join(folder, "packages"), *sources = paths_join(folder, "java");
    CLEANUP(strbuf_free) struct strbuf packages = {0};
    if (!file_read(list, CAP_FILE_BYTES, &packages, error))
        return false;
    if (!packages.len)
        return true;
    struct aapt aapt = {.program = compiling->aapt->program, .platform = compiling->aapt->platform};
    list_compiled(folder, compiling->aars->len, &aapt.resources);
    CLEANUP(strvec_free) StrVec options = {0};
    LAUNCH_ADD(&options, "--java", sources, "--extra-packages", packages.at);
    AUTO_FREE char *apk = link_with(&aapt, "callstar.app", &(StrVec){0}, folder, &options,
                                    compiling->progress, error);
    strvec_free(&aapt.resources);
    return apk != NULL;
}

static bool compile_all(void *context, const char *folder, struct error *error)
{
    const struct compiling *compiling = context;
    bool ok = archives_extract_resources(compiling->aars, folder, compiling->progress, error);
    for (size_t i = 0; ok && i < compiling->aars->len; i++) {
        AUTO_FREE char *res = xasprintf("%s/%zu/res", folder, i),
                       *zip = xasprintf("%s/%zu.zip", folder, i),
                       *activity = xasprintf("compiling the resources of %s",
                                             paths_base(compiling->aars->at[i]));
        CLEANUP(strvec_free) StrVec argv = {0};
        LAUNCH_ADD(&argv, compiling->aapt->program, "compile", "--legacy", "--no-crunch", "--dir",
                   res, "-o", zip);
        ok = !file_is_folder(res) || sdk_run(&argv, activity, compiling->progress, error);
    }
    return ok && write_r_sources(compiling, folder, error);
}

bool aapt_compile(struct aapt *aapt, const StrVec *aars, const struct link_progress *progress,
                  struct error *error)
{
    aapt->program = sdk_build_tool("aapt2", "aapt", error);
    aapt->platform = aapt->program ? sdk_platform(error) : NULL;
    if (!aapt->platform || !aars->len)
        return aapt->platform != NULL;
    uint64_t key = cache_stamp(cache_stamp(0, aapt->program), aapt->platform);
    VEC_FOREACH (aar, aars)
        key = cache_stamp(key, *aar);
    struct cache_recipe recipe = {"resources", key, compile_all, NULL,
                                  &(struct compiling){aapt, aars, progress}};
    AUTO_FREE char *folder = cache_get(&recipe, progress, error);
    if (!folder)
        return false;
    list_compiled(folder, aars->len, &aapt->resources);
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
