#include "link/jvm/javac.h"

#include <unistd.h>

#include "base/duration.h"
#include "base/hash.h"
#include "base/paths.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"

enum {
    MOST_NAMES = 20000 /* a harness may lie in a home folder, which takes too long to search */
};

void javac_job_free(struct javac_job *job)
{
    strvec_free(&job->compiler);
    strvec_free(&job->sources);
    strvec_free(&job->classpath);
}

/* Where the files are too many to read, the hash is a new one each time. */
uint64_t javac_gather(uint64_t hash, const char *folder, StrVec *sources)
{
    CLEANUP(strvec_free) StrVec found = {0};
    bool is_all =
        file_search_below(folder, (struct file_search){".java", MOST_NAMES, NULL}, &found);
    hash = cache_hash_contents(hash, folder, &found);
    strvec_extend(sources, &found);
    return is_all ? hash : hash_mix(hash + (uint64_t)duration_now_ms()) + (uint64_t)getpid();
}

bool javac_choose(struct javac_job *job, const char *release, const char *sourcepath,
                  struct error *error)
{
    AUTO_FREE char *javac = jdk_program("javac", JDK_OLDEST, error);
    if (!javac)
        return false;
    /* Without -parameters, javac 21 leaves some parameters nameless, which crashes d8 before 35. */
    LAUNCH_ADD(&job->compiler, javac, "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-g",
               "-parameters", "-nowarn", "-proc:none", "-encoding", "UTF-8", "-Xmaxerrs", "5",
               "-sourcepath", sourcepath, release);
    return true;
}

static bool run_compiler(void *context, const char *into, struct error *error)
{
    const struct javac_job *job = context;
    AUTO_FREE char *classpath = jdk_classpath(&job->classpath);
    CLEANUP(strvec_free) StrVec argv = {0};
    strvec_extend(&argv, &job->compiler);
    LAUNCH_ADD(&argv, "-d", into, "-classpath", *classpath ? classpath : into);
    strvec_extend(&argv, &job->sources);

    AUTO_FREE char *line = xasprintf("compiling %s", job->what);
    AUTO_FREE char *failure = xasprintf("%s does not compile", job->what);
    struct jdk_tool tool = {&argv, line, job->folder, .failure = failure};
    return jdk_run_tool(&tool, job->progress, error) &&
           (!job->finish || job->finish(job, into, error));
}

char *javac_compile(struct javac_job *job, const char *kind, struct error *error)
{
    uint64_t key = cache_stamp_all(cache_stamp(job->key, job->compiler.at[0]), &job->classpath);
    struct cache_recipe recipe = {kind, key, run_compiler, NULL, job};
    return cache_get(&recipe, job->progress, error);
}

char *javac_agent(const char *const *parts, const StrVec *classpath,
                  const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *root = paths_data("agent/java");
    CLEANUP(javac_job_free)
    struct javac_job job = {.what = "the Java agent", .progress = progress};
    strvec_extend(&job.classpath, classpath);
    for (const char *const *part = parts; *part; part++) {
        AUTO_FREE char *folder = paths_join(root, *part);
        job.key = javac_gather(job.key, folder, &job.sources);
    }
    if (!job.sources.len) {
        error_put(error, STATUS_LINK, "the Java agent is missing from %s; install callstar again",
                  root);
        return NULL;
    }
    bool ok = javac_choose(&job, JAVAC_FOR_DEVICE, root, error);
    return ok ? javac_compile(&job, "agent", error) : NULL;
}

bool javac_helper(const char *part, const char *class_name, StrVec *argv,
                  const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *java = jdk_program("java", JDK_OLDEST, error);
    AUTO_FREE char *classes =
        java ? javac_agent((const char *[]){part, NULL}, &(StrVec){0}, progress, error) : NULL;
    if (classes)
        LAUNCH_ADD(argv, java, JDK_QUICK_START, "-classpath", classes, class_name);
    return classes != NULL;
}
