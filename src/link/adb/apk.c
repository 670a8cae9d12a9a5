#include "link/adb/apk.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "link/adb/sdk.h"
#include "link/jvm/cache.h"
#include "link/jvm/javac.h"

#define KEYSTORE "key.p12"

/* The key guards nothing: each app has a name of its own, and none is ever updated. */
#define PASSWORD "callstar"

/* Gives the folder with KEYSTORE, or NULL. */
static char *find_key(const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *keytool = jdk_program("keytool", JDK_OLDEST, error);
    if (!keytool)
        return NULL;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, keytool, "-genkeypair", "-storetype", "PKCS12", "-storepass", PASSWORD,
               "-alias", "callstar", "-keyalg", "RSA", "-keysize", "2048", "-validity", "10000",
               "-dname", "CN=callstar", "-keystore");
    struct jdk_tool tool = {.argv = &argv, .activity = "making a key to sign apps with"};
    return cache_run_tool("key", &tool, KEYSTORE, progress, error);
}

static bool align(const char *packed, const char *aligned, const struct link_progress *progress,
                  struct error *error)
{
    AUTO_FREE char *zipalign = sdk_build_tool("zipalign", "zipalign", error);
    if (!zipalign)
        return false;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, zipalign, "-f", "4", packed, aligned);
    return jdk_run_tool(&(struct jdk_tool){.argv = &argv, .activity = "aligning the app"}, progress,
                        error);
}

static bool sign(const char *file, const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *apksigner = sdk_build_tool("apksigner", "apksigner", error);
    AUTO_FREE char *folder = apksigner ? find_key(progress, error) : NULL;
    if (!folder)
        return false;
    AUTO_FREE char *keystore = paths_join(folder, KEYSTORE);
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, apksigner, "sign", "--ks", keystore, "--ks-pass", ("pass:" PASSWORD), file);
    return jdk_run_tool(&(struct jdk_tool){.argv = &argv, .activity = "signing the app"}, progress,
                        error);
}

bool apk_build(struct apk *apk, const struct aapt_manifest *manifest, const struct dex *dex,
               const struct link_progress *progress, struct error *error)
{
    apk->package = xstrdup(manifest->package);
    apk->permissions = manifest->permissions;
    /* What a killed callstar leaves here goes when the cache is pruned. */
    apk->folder = cache_folder("apk", hash_text(0, apk->package));
    apk->file = paths_join(apk->folder, "app.apk");
    AUTO_FREE char *packed = paths_join(apk->folder, "packed.apk");
    AUTO_FREE char *resources =
        file_make_folder(apk->folder, error)
            ? aapt_link(&dex->aapt, manifest, apk->folder, &(StrVec){0}, progress, error)
            : NULL;
    CLEANUP(strvec_free) StrVec argv = {0};
    if (!resources || !javac_helper("archives", "callstar.archives.Pack", &argv, progress, error))
        return false;
    LAUNCH_ADD(&argv, packed, resources, dex->jar);
    strvec_extend(&argv, &dex->libraries);
    struct jdk_tool pack = {.argv = &argv, .activity = "packing the app"};
    return jdk_run_tool(&pack, progress, error) && align(packed, apk->file, progress, error) &&
           sign(apk->file, progress, error);
}

void apk_free(struct apk *apk)
{
    if (apk->folder)
        file_remove_tree(apk->folder);
    free(apk->package);
    free(apk->folder);
    free(apk->file);
}
