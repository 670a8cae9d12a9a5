#include "link/jvm/mvn.h"

#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/javac.h"

#define EXTENSION "resolver/maven"

/* Maven's errors, without the advice on its own options that it ends them with. */
static char *complaint_of(const struct proc_job *job)
{
    const char *start = strstr(strbuf_text(&job->out), "[ERROR]");
    if (!start)
        return xasprintf("%s%s", strbuf_text(&job->out), strbuf_text(&job->err));
    const char *end = strstr(start, "-> [Help 1]");
    return xstrndup(start, end ? (size_t)(end - start) : strlen(start));
}

static bool explain(const struct mvn_call *call, const struct proc_job *job, struct error *error)
{
    AUTO_FREE char *own = file_search_read(call->into, "error"), *complaint = complaint_of(job);
    AUTO_FREE char *reason = jdk_shorten(*own ? own : complaint);
    return error_set(error, STATUS_LINK, "%s%s%s\n%s", call->failure, *own ? " " : ":\n", reason,
                     call->cure);
}

/* The extension is compiled against the Maven that will run it. Only Maven knows where that is,
 * since its program may be a wrapper. */
static char *compile_extension(const struct mvn_call *call, const struct link_progress *progress,
                               struct error *error)
{
    static const char key[] = "Maven home: ";
    CLEANUP(strvec_free) StrVec argv = {0}, jars = {0};
    strvec_extend(&argv, call->program);
    LAUNCH_ADD(&argv, "-B", "--version");
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv.at, call->folder, NULL}};
    if (!jdk_run(&job, progress, call->line, error))
        return NULL;
    const char *home = strstr(strbuf_text(&job.out), key);
    if (!home) {
        explain(call, &job, error);
        return NULL;
    }
    home += strlen(key);
    AUTO_FREE char *lib = xasprintf("%.*s/lib", (int)strcspn(home, "\r\n"), home);
    file_search_below(lib, (struct file_search){.ending = ".jar"}, &jars);
    return javac_agent((const char *const[]){EXTENSION, NULL}, &jars, progress, error);
}

bool mvn_run(const struct mvn_call *call, const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *classes = compile_extension(call, progress, error);
    if (!classes)
        return false;
    AUTO_FREE char *resources = paths_data("agent/java/" EXTENSION);
    CLEANUP(strvec_free) StrVec argv = {0};
    strvec_extend(&argv, call->program);
    strvec_push(&argv, "-B");
    strvec_take(&argv, xasprintf("-Dmaven.ext.class.path=%s:%s", classes, resources));
    strvec_take(&argv, xasprintf("-Dcallstar.folder=%s", call->into));
    strvec_extend(&argv, call->arguments);

    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv.at, call->folder, NULL}};
    AUTO_FREE char *list = paths_join(call->into, CACHE_JARS);
    return jdk_run(&job, progress, call->line, error) &&
           ((job.exit_code == 0 && file_exists(list)) || explain(call, &job, error));
}
