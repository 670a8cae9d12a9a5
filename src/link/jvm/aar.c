#include "link/jvm/aar.h"

#include "base/file.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/javac.h"

/* Raise this when Unpack.java comes to write other files, so that old folders are not used. */
enum {
    LAYOUT_VERSION = 2
};

struct unpacking {
    const StrVec *aars;
    const struct link_progress *progress;
};

static bool make(void *context, const char *folder, struct error *error)
{
    const struct unpacking *unpacking = context;
    CLEANUP(strvec_free) StrVec arguments = {0};
    strvec_push(&arguments, folder);
    strvec_extend(&arguments, unpacking->aars);
    struct jdk_tool tool = {&arguments, "unpacking the aars", .failure = "cannot unpack a library",
                            .cure = "Build or download the aar again."};
    return javac_run_helper("resolver/aar", "callstar.resolver.Unpack", tool, unpacking->progress,
                            error);
}

static bool is_aar(const char *path)
{
    return text_ends_with(path, ".aar") && !file_is_folder(path);
}

bool aar_unpack(const StrVec *files, const struct link_progress *progress, StrVec *classpath,
                struct aar_set *aars, struct error *error)
{
    uint64_t key = LAYOUT_VERSION;
    VEC_FOREACH (file, files) {
        if (is_aar(*file)) {
            strvec_push(&aars->files, *file);
            key = cache_stamp(key, *file);
        }
    }
    struct unpacking unpacking = {&aars->files, progress};
    struct cache_recipe recipe = {"aar", key, make, NULL, &unpacking};
    if (aars->files.len && !(aars->folder = cache_get(&recipe, progress, error)))
        return false;
    size_t number = 0;
    VEC_FOREACH (file, files) {
        AUTO_FREE char *jars = is_aar(*file) ? xasprintf("%s/%zu", aars->folder, number++) : NULL;
        if (jars)
            file_search_below(jars, (struct file_search){.ending = ".jar"}, classpath);
        else
            strvec_push(classpath, *file);
    }
    return true;
}

void aar_set_free(struct aar_set *aars)
{
    strvec_free(&aars->files);
    free(aars->folder);
}
