#include "scaffold/language.h"

#include <stdlib.h>
#include <string.h>

#include "base/paths.h"
#include "link/interpreter.h"
#include "link/jvm/android.h"
#include "link/jvm/javac.h"
#include "link/jvm/jdk.h"
#include "link/jvm/kotlin.h"
#include "link/jvm/maven.h"
#include "link/jvm/needs.h"

/* The helper's SdkList.java reads a table in this release: change the two together. */
#define SDK_LIST "com.android.tools:r8:8.5.35"

enum {
    MOST_READING_MS = 120000
};

static bool add(StrVec *paths, char *path)
{
    if (path)
        strvec_take(paths, path);
    return path != NULL;
}

static bool add_android(const struct class_query *query, StrVec *classpath, StrVec *sdk_list,
                        struct error *error)
{
    static const char *const parts[] = {"core", "android", NULL};
    CLEANUP(strvec_free) StrVec artifacts = {0}, framework = {0};
    strvec_push(&artifacts, SDK_LIST);
    struct maven_request request = {
        .artifacts = &artifacts, .excluded = "*:*", .what = "the list of Android's SDK"};
    if (!maven_resolve(&request, query->progress, sdk_list, error) ||
        !add(&framework, android_jar(query->link->sdk, query->progress, error)))
        return false;
    strvec_extend(classpath, &framework);
    return add(classpath, javac_agent(parts, &framework, query->progress, error));
}

/* The class path of the helper that writes Kotlin, or NULL. */
static char *kotlin_helper(const struct class_query *query, const StrVec *classpath,
                           struct error *error)
{
    static const char *const parts[] = {"scaffold", "kotlin", NULL};
    CLEANUP(strvec_free) StrVec artifacts = {0}, paths = {0};
    strvec_take(&artifacts, kotlin_artifact(classpath, "kotlin-reflect"));
    struct maven_request request = {.artifacts = &artifacts, .what = "Kotlin's reflection"};
    bool ok = maven_resolve(&request, query->progress, &paths, error) &&
              add(&paths, javac_agent(parts, &paths, query->progress, error));
    return ok ? jdk_classpath(&paths) : NULL;
}

static bool java_command(const struct class_query *query, StrVec *argv, struct error *error)
{
    static const char *const agent[] = {"core", "jvm", NULL}, *const helper[] = {"scaffold", NULL};
    const struct link_spec *link = query->link;
    bool android = strcmp(link->words.at[0], "android") == 0;
    struct needs_request needs = {link->needs, link->folder, android, NULL};
    CLEANUP(strvec_free) StrVec classpath = {0}, sdk_list = {0}, none = {0};
    if (!add(argv, jdk_program("java", JDK_OLDEST, error)) ||
        !needs_classpath(&needs, query->progress, &classpath, error) ||
        !(android ? add_android(query, &classpath, &sdk_list, error)
                  : add(&classpath, javac_agent(agent, &none, query->progress, error))))
        return false;
    LAUNCH_ADD(argv, JDK_QUICK_START, "-cp");
    const char *file = link->words.at[1];
    bool is_kotlin = kotlin_is_source(file);
    if (!add(argv, is_kotlin ? kotlin_helper(query, &classpath, error)
                             : javac_agent(helper, &none, query->progress, error)))
        return false;
    AUTO_FREE char *harness = xasprintf("%.*s", (int)strcspn(file, "."), file);
    AUTO_FREE char *paths = jdk_classpath(&classpath);
    LAUNCH_ADD(argv, is_kotlin ? "callstar.scaffold.KotlinMain" : "callstar.scaffold.Main",
               query->class_name, harness, paths, query->from, sdk_list.len ? sdk_list.at[0] : "");
    strvec_take(argv, xasprintf("%u", link->sdk ? link->sdk : ANDROID_DEFAULT_SDK));
    strvec_take(argv, paths_data(INVENTORY_WORDS));
    strvec_push(argv, query->is_java_only ? "java" : "any");
    return true;
}

static bool script_command(const struct class_query *query, const char *helper, StrVec *argv,
                           StrVec *env, struct error *error)
{
    if (!interpreter_find(query->link, argv, env, error))
        return false;
    strvec_take(argv, paths_data(helper));
    LAUNCH_ADD(argv, query->class_name, query->from);
    strvec_take(argv, paths_absolute("."));
    return true;
}

static bool tick(void *context, const struct proc_job *job)
{
    const struct link_progress *progress = context;
    (void)job;
    return progress->tell(progress->context, NULL);
}

bool language_read_class(const struct class_query *query, struct inventory *inventory,
                         struct error *error)
{
    const char *kind = query->link->words.at[0];
    bool is_python = strcmp(kind, "python") == 0;
    const char *helper = NULL;
    if (is_python || strcmp(kind, "node") == 0)
        helper = is_python ? "agent/scaffold/inventory.py" : "agent/scaffold/inventory.cjs";
    CLEANUP(strvec_free) StrVec argv = {0}, env = {0};
    if (!(helper ? script_command(query, helper, &argv, &env, error)
                 : java_command(query, &argv, error)))
        return false;

    inventory->comment = is_python ? "#" : "//";
    CLEANUP(proc_job_free)
    struct proc_job job = {
        .spec = {argv.at, query->link->folder, helper ? env.at : jdk_environment},
        .timeout_ms = MOST_READING_MS,
        .tick = tick,
        .context = (void *)query->progress};
    AUTO_FREE char *line = xasprintf("reading %s", query->class_name);
    query->progress->tell(query->progress->context, line);
    if (!proc_run(&job, error))
        return false;
    if (job.exit_code || !job.out.len) {
        AUTO_FREE char *why = jdk_shorten(strbuf_text(&job.err));
        return error_set(error, STATUS_LINK, "cannot read %s: %s", query->class_name, why);
    }
    return inventory_parse(inventory, job.out.at, error);
}
