#include "link/jvm/harness.h"

#include <string.h>

#include "base/hash.h"
#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/javac.h"
#include "link/jvm/kotlin.h"

bool harness_check_source(const struct link_spec *spec, struct error *error)
{
    const char *file = spec->words.len < 2 ? "" : spec->words.at[1];
    if (!text_ends_with(file, ".java") && !kotlin_is_source(file))
        return error_set(error, STATUS_USAGE,
                         "%s: name the harness's source, as in `link %s Harness.java`", spec->where,
                         spec->words.at[0]);
    return launch_check_file(spec, error);
}

/* The folder in which the compiler has put the class gives the source's package. */
static char *find_class(const char *classes, const char *source)
{
    const char *base = paths_base(source);
    AUTO_FREE char *ending = xasprintf("/%.*s.class", (int)(strrchr(base, '.') - base), base);
    char *name = NULL;
    CLEANUP(strvec_free) StrVec files = {0};
    file_search_below(classes, (struct file_search){.ending = ending}, &files);
    if (files.len) {
        name = xstrdup(files.at[0] + strlen(classes) + 1);
        *strrchr(name, '.') = '\0';
        for (char *slash; (slash = strchr(name, '/'));)
            *slash = '.';
    }
    return name;
}

/* Adds the agent's parts for coroutines, which are compiled against the harness's own release. */
static bool add_coroutines(bool for_android, StrVec *code, const struct link_progress *progress,
                           struct error *error)
{
    if (!kotlin_has_coroutines(code))
        return true;
    const char *const parts[] = {"coroutines", for_android ? NULL : "dispatcher", NULL};
    char *classes = javac_agent(parts, code, progress, error);
    if (!classes)
        return false;
    strvec_take(code, classes);
    if (!for_android) /* The file in its META-INF makes it Dispatchers.Main. */
        strvec_take(code, paths_data("agent/java/dispatcher"));
    return true;
}

/* Makes the subclasses for listener(), which a device could not make later, and the editors' jar.
 */
static bool finish(const struct javac_job *job, const char *classes, struct error *error)
{
    const struct harness_target *target = job->context;
    AUTO_FREE char *classpath = jdk_classpath(&job->classpath), *jar = paths_cache("callstar.jar");
    CLEANUP(strvec_free) StrVec argv = {0};
    if (!javac_helper("finish", "callstar.finish.Main", &argv, job->progress, error))
        return false;
    LAUNCH_ADD(&argv, classes, classpath, jar, target->is_device ? JAVAC_FOR_DEVICE : NULL);
    struct jdk_tool tool = {&argv, .failure = "listener() cannot extend a class",
                            .cure = "Extend it in the harness, and call report() in its methods."};
    return jdk_run_tool(&tool, job->progress, error);
}

static bool skips_all(const char *folder)
{
    (void)folder;
    return true;
}

static bool choose_compiler(const struct harness_target *target, struct javac_job *job,
                            struct error *error)
{
    const char *file = job->what;
    AUTO_FREE char *path = paths_join(job->folder, file), *folder = paths_parent(path);
    uint64_t key = hash_text(0, paths_base(file));
    if (kotlin_is_source(file)) {
        file_search_below(folder, (struct file_search){".kt", 0, skips_all}, &job->sources);
        job->key = cache_hash_contents(key, folder, &job->sources);
        return kotlin_compiler(&job->classpath, target->framework, &job->compiler, job->progress,
                               error);
    }
    CLEANUP(strvec_free) StrVec neighbours = {0};
    job->key = javac_gather(key, folder, &neighbours);
    /* javac would take a name that starts with - or @ for an option. */
    strvec_take(&job->sources, xasprintf("%s%s", strchr("-@", file[0]) ? "./" : "", file));
    return javac_choose(job, target->is_device ? JAVAC_FOR_DEVICE : NULL, folder, error);
}

char *harness_compile(const struct link_spec *spec, const struct harness_target *target,
                      StrVec *code, const struct link_progress *progress, struct error *error)
{
    const char *file = spec->words.at[1];
    if (!kotlin_add_libraries(file, target->framework, code, progress, error) ||
        !add_coroutines(target->framework, code, progress, error))
        return NULL;
    CLEANUP(javac_job_free)
    struct javac_job job = {file, spec->folder, progress, .finish = finish, .context = target};
    strvec_extend(&job.classpath, code);
    if (target->framework)
        strvec_push(&job.classpath, target->framework);
    AUTO_FREE char *classes =
        choose_compiler(target, &job, error) ? javac_compile(&job, "harness", error) : NULL;
    if (!classes)
        return NULL;
    StrVec all = {0};
    strvec_push(&all, classes);
    strvec_extend(&all, code);
    strvec_free(code);
    *code = all;
    char *class_name = find_class(classes, file);
    if (!class_name)
        error_put(error, STATUS_LINK,
                  "%s has no class of its own name: name the harness's class as its file", file);
    return class_name;
}
