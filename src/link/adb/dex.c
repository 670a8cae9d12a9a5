#include "link/adb/dex.h"

#include "base/file.h"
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

/* An app gets R classes with resources behind their numbers. */
static bool add_libraries(const struct link_spec *spec, const struct link_progress *progress,
                          StrVec *code, struct dex *dex, struct error *error)
{
    struct needs_request needs = {spec->needs, spec->folder, true, NULL};
    if (!spec->app)
        return needs_classpath(&needs, progress, code, error);
    CLEANUP(needs_aars_free) struct needs_aars aars = {0};
    if (!needs_for_app(&needs, progress, &dex->libraries, &aars, error) ||
        !aapt_compile(&dex->aapt, &aars, progress, error))
        return false;
    strvec_extend(code, &dex->libraries);
    if (dex->aapt.classes)
        strvec_push(code, dex->aapt.classes);
    strvec_extend(&dex->libraries, &aars.files);
    return true;
}

static char *translate(const char *d8, const char *framework, const StrVec *code,
                       const char *harness, const struct link_progress *progress,
                       struct error *error)
{
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, d8, "--min-api", OLDEST_API, "--lib", framework);
    /* d8 takes no folder. */
    VEC_FOREACH (path, code) {
        if (file_is_folder(*path))
            file_search_below(*path, (struct file_search){.ending = ".class"}, &argv);
        else
            strvec_push(&argv, *path);
    }
    strvec_push(&argv, "--output");
    AUTO_FREE char *failure = xasprintf("d8 cannot translate %s and its libraries", harness);
    AUTO_FREE char *cure =
        xasprintf("If nothing is wrong with them, install newer build tools than %s.", d8);
    struct jdk_tool tool = {&argv, "dexing the harness with d8", .failure = failure, .cure = cure};
    AUTO_FREE char *folder = cache_run_tool("dex", &tool, JAR, progress, error);
    return folder ? paths_join(folder, JAR) : NULL;
}

bool dex_build(struct dex *dex, const struct link_spec *spec, const struct link_progress *progress,
               struct error *error)
{
    static const char *const parts[] = {"core", "android", "device", "app", NULL};
    AUTO_FREE char *d8 = sdk_build_tool("d8", NULL, error);
    AUTO_FREE char *framework = d8 ? android_jar(spec->sdk, progress, error) : NULL;
    if (!framework)
        return false;
    CLEANUP(strvec_free) StrVec classpath = {0}, code = {0};
    strvec_push(&classpath, framework);
    char *agent = javac_agent(parts, &classpath, progress, error);
    if (!agent)
        return false;
    strvec_take(&code, agent);
    struct harness_target target = {framework, .is_device = true};
    if (add_libraries(spec, progress, &code, dex, error))
        dex->class_name = harness_compile(spec, &target, &code, progress, error);
    if (dex->class_name)
        dex->jar = translate(d8, framework, &code, spec->words.at[1], progress, error);
    return dex->jar != NULL;
}

void dex_free(struct dex *dex)
{
    free(dex->jar);
    free(dex->class_name);
    strvec_free(&dex->libraries);
    aapt_free(&dex->aapt);
}
