#include "link/adb/dex.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "link/adb/sdk.h"
#include "link/jvm/android.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/javac.h"
#include "link/jvm/jdk.h"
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

    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv.at, NULL, NULL}};
    bool ok = jdk_run(&job, dexing->progress, "dexing the harness with d8", error);
    AUTO_FREE char *reason = jdk_shorten(strbuf_text(job.err.len ? &job.err : &job.out));
    if (ok && job.exit_code != 0)
        ok = error_set(error, STATUS_LINK,
                       "d8 cannot translate %s and its libraries:\n%s\n"
                       "If nothing is wrong with them, install newer build tools than %s.",
                       dexing->source, reason, dexing->d8);
    return ok;
}

/* Appends all that goes to the device: the libraries, the agent and the harness. */
static bool compile(const struct dexing *dexing, const struct link_spec *spec, StrVec *code,
                    struct dex *dex, struct error *error)
{
    static const char *const parts[] = {"core", "android", "device", NULL};
    CLEANUP(strvec_free) StrVec classpath = {0};
    struct javac_harness harness = {0};
    strvec_push(&classpath, dexing->framework);
    char *agent = javac_agent(parts, &classpath, dexing->progress, error);
    if (agent)
        strvec_take(code, agent);
    struct needs_request needs = {spec->needs, spec->folder, true, NULL};
    bool ok = agent && needs_classpath(&needs, dexing->progress, code, error);
    strvec_extend(&classpath, code);
    ok = ok && javac_harness(spec, &classpath, true, dexing->progress, &harness, error);
    if (ok) {
        strvec_take(code, harness.classes);
        dex->class_name = harness.class_name;
    }
    return ok;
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
    uint64_t key = cache_stamp(hash_text(0, OLDEST_API), dexing->d8);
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
    dexing.d8 = sdk_d8(error);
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
}
