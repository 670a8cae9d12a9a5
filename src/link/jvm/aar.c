#include "link/jvm/aar.h"

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/javac.h"
#include "link/jvm/jdk.h"

/* Raise this when Unpack.java comes to write other files, so that old folders are not used. */
enum {
    LAYOUT_VERSION = 1
};

struct unpacking {
    const StrVec *aars;
    const struct link_progress *progress;
};

static bool make(void *context, const char *folder, struct error *error)
{
    static const char *const parts[] = {"resolver/aar", NULL};
    const struct unpacking *unpacking = context;
    AUTO_FREE char *java = jdk_program("java", JDK_OLDEST, error);
    AUTO_FREE char *classes =
        java ? javac_agent(parts, &(StrVec){0}, unpacking->progress, error) : NULL;
    if (!classes)
        return false;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-classpath", classes,
               "callstar.resolver.Unpack", folder);
    strvec_extend(&argv, unpacking->aars);
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv.at, NULL, NULL}};
    if (!jdk_run(&job, unpacking->progress, "unpacking the aars", error))
        return false;
    AUTO_FREE char *reason = jdk_shorten(strbuf_text(&job.err));
    return job.exit_code == 0 ||
           error_set(error, STATUS_LINK, "%s\nBuild or download the aar again.", reason);
}

static bool is_aar(const char *path)
{
    return text_ends_with(path, ".aar") && !file_is_folder(path);
}

bool aar_unpack(const StrVec *files, const struct link_progress *progress, StrVec *classpath,
                struct error *error)
{
    CLEANUP(strvec_free) StrVec aars = {0};
    uint64_t key = LAYOUT_VERSION;
    VEC_FOREACH (file, files) {
        if (is_aar(*file)) {
            strvec_push(&aars, *file);
            key = cache_stamp(key, *file);
        }
    }
    if (!aars.len) {
        strvec_extend(classpath, files);
        return true;
    }
    struct cache_recipe recipe = {"aar", key, make, NULL, &(struct unpacking){&aars, progress}};
    AUTO_FREE char *folder = cache_get(&recipe, progress, error);
    if (!folder)
        return false;
    size_t number = 0;
    VEC_FOREACH (file, files) {
        AUTO_FREE char *jars = is_aar(*file) ? xasprintf("%s/%zu", folder, number++) : NULL;
        if (jars)
            file_search_below(jars, (struct file_search){.ending = ".jar"}, classpath);
        else
            strvec_push(classpath, *file);
    }
    AUTO_FREE char *ids = paths_join(folder, "R");
    if (file_exists(ids))
        strvec_push(classpath, ids);
    return true;
}
