#include "link/adb/dex.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "link/adb/sdk.h"
#include "link/jvm/android.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/harness.h"
#include "link/jvm/javac.h"
#include "link/jvm/needs.h"

#define JAR "harness.jar"

/* Android 5 is the first to load a jar with several dex files in it. */
#define OLDEST_API "21"

struct dexing {
    const char *source;
    char *d8, *framework;
    StrVec inputs; /* jars and class files */
    const struct link_progress *progress;
};

static bool run_d8(void *context, const char *folder, struct error *error)
{
    const struct dexing *dexing = context;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, dexing->d8, "--min-api", OLDEST_API, "--lib", dexing->framework, "--output");
    strvec_take(&argv, paths_join(folder, JAR));
    strvec_extend(&argv, &dexing->inputs);

    AUTO_FREE char *failure = xasprintf("d8 cannot translate %s and its libraries", dexing->source);
    AUTO_FREE char *cure =
        xasprintf("If nothing is wrong with them, install newer build tools than %s.", dexing->d8);
    struct jdk_tool tool = {&argv, "dexing the harness with d8", .failure = failure, .cure = cure};
    return jdk_run_tool(&tool, dexing->progress, error);
}

/* An app gets R classes with resources behind their numbers. */
static bool add_libraries(const struct link_spec *spec, const struct link_progress *progress,
                          StrVec *code, struct dex *dex, struct error *error)
{
    struct needs_request needs = {spec->needs, spec->folder, true, NULL};
    if (!spec->app)
        return needs_classpath(&needs, progress, code, error);
    CLEANUP(strvec_free) StrVec files = {0};
    CLEANUP(aar_set_free) struct aar_set aars = {0};
    if (!needs_files(&needs, progress, &files, error) ||
        !aar_unpack(&files, progress, &dex->libraries, &aars, error) ||
        !aapt_compile(&dex->aapt, &aars, progress, error))
        return false;
    strvec_extend(code, &dex->libraries);
    if (dex->aapt.classes)
        strvec_push(code, dex->aapt.classes);
    strvec_extend(&dex->libraries, &aars.files);
    return true;
}

/* Appends all that goes to the device: the libraries, the agent and the harness. */
static bool compile(const struct dexing *dexing, const struct link_spec *spec, StrVec *code,
                    struct dex *dex, struct error *error)
{
    static const char *const parts[] = {"core", "android", "device", "app", NULL};
    CLEANUP(strvec_free) StrVec classpath = {0};
    strvec_push(&classpath, dexing->framework);
    char *agent = javac_agent(parts, &classpath, dexing->progress, error);
    if (!agent)
        return false;
    strvec_take(code, agent);
    struct harness_target target = {dexing->framework, .is_device = true};
    if (add_libraries(spec, dexing->progress, code, dex, error))
        dex->class_name = harness_compile(spec, &target, code, dexing->progress, error);
    return dex->class_name != NULL;
}

static char *translate(struct dexing *dexing, const StrVec *code, struct error *error)
{
    /* d8 takes no folder. */
    VEC_FOREACH (path, code) {
        if (file_is_folder(*path))
            file_search_below(*path, (struct file_search){.ending = ".class"}, &dexing->inputs);
        else
            strvec_push(&dexing->inputs, *path);
    }
    uint64_t key = cache_stamp(hash_text(hash_text(0, OLDEST_API), dexing->framework), dexing->d8);
    VEC_FOREACH (input, &dexing->inputs)
        key = cache_stamp(key, *input);
    struct cache_recipe recipe = {"dex", key, run_d8, NULL, dexing};
    AUTO_FREE char *folder = cache_get(&recipe, dexing->progress, error);
    return folder ? paths_join(folder, JAR) : NULL;
}

bool dex_build(struct dex *dex, const struct link_spec *spec, const struct link_progress *progress,
               struct error *error)
{
    struct dexing dexing = {.source = spec->words.at[1], .progress = progress};
    CLEANUP(strvec_free) StrVec code = {0};
    dexing.d8 = sdk_build_tool("d8", NULL, error);
    dexing.framework = dexing.d8 ? android_jar(spec->sdk, progress, error) : NULL;
    if (dexing.framework && compile(&dexing, spec, &code, dex, error))
        dex->jar = translate(&dexing, &code, error);
    strvec_free(&dexing.inputs);
    free(dexing.framework);
    free(dexing.d8);
    return dex->jar != NULL;
}

void dex_free(struct dex *dex)
{
    free(dex->jar);
    free(dex->class_name);
    strvec_free(&dex->libraries);
    aapt_free(&dex->aapt);
}
