#include "link/jvm/jdk.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/system.h"
#include "link/jvm/file_search.h"

#define INSTALL_HINT                                                                             \
    "On Debian or Ubuntu: apt install default-jdk-headless; on macOS: brew install openjdk@21; " \
    "or set JAVA_HOME."

enum {
    KEPT_BYTES = 1000 /* at each end of a long complaint */
};

char *const jdk_environment[] = {system_utf8_setting, NULL};

/* The system's default JDK, or else Homebrew's, which the system is not told of. */
static char *find_behind_stub(void)
{
    static const char *const formulae[] = {"openjdk@21", "openjdk"};
    char *argv[] = {(char *)system_java_home_program, NULL};
    CLEANUP(proc_job_free) struct proc_job job = {.spec.argv = argv};
    CLEANUP(error_clear) struct error ignored = {0};
    if (proc_run(&job, &ignored) && job.exit_code == 0 && job.out.len)
        return xasprintf("%.*s/bin/javac", (int)strcspn(job.out.at, "\n"), job.out.at);
    for (size_t i = 0; i < COUNT_OF(formulae); i++) {
        AUTO_FREE char *javac =
            xasprintf("%s/opt/%s/bin/javac", system_package_prefix, formulae[i]);
        if (file_exists(javac))
            return xstrdup(javac);
    }
    return NULL;
}

/* The folder of the JDK's programs, or NULL. */
static char *find_bin(void)
{
    const char *home = getenv("JAVA_HOME");
    AUTO_FREE char *found = home && *home ? paths_join(home, "bin/javac") : NULL;
    if (!found || !file_exists(found)) {
        free(found);
        found = paths_which("javac");
    }
    if (found && system_java_home_program && strcmp(found, "/usr/bin/javac") == 0) {
        free(found);
        found = find_behind_stub();
    }
    AUTO_FREE char *javac = found ? paths_absolute(found) : NULL;
    return javac ? paths_parent(javac) : NULL;
}

/* 0 if the JDK does not say, as behind a version manager's wrapper. Java 8 calls itself 1.8. */
static unsigned read_version(const char *bin)
{
    static const char key[] = "JAVA_VERSION=\"";
    AUTO_FREE char *text = file_search_read(bin, "../release");
    const char *at = strstr(text, key);
    char *rest = NULL;
    unsigned long version = at ? strtoul(at + strlen(key), &rest, 10) : 0;
    return (unsigned)(version == 1 && *rest == '.' ? strtoul(rest + 1, NULL, 10) : version);
}

unsigned jdk_version(void)
{
    AUTO_FREE char *bin = find_bin();
    return bin ? read_version(bin) : 0;
}

char *jdk_program(const char *name, unsigned oldest, struct error *error)
{
    AUTO_FREE char *bin = find_bin();
    unsigned version = bin ? read_version(bin) : 0;
    if (!bin)
        error_put(error, STATUS_LINK,
                  "a Java harness needs a JDK, and there is no javac on PATH.\n" INSTALL_HINT);
    else if (version && version < oldest)
        error_put(
            error, STATUS_LINK,
            "this harness needs a JDK of Java %u or later, and %s/javac is Java %u.\n" INSTALL_HINT,
            oldest, bin, version);
    else
        return version ? paths_join(bin, name) : xstrdup(name);
    return NULL;
}

char *jdk_classpath(const StrVec *paths)
{
    struct strbuf joined = {0};
    VEC_FOREACH (path, paths)
        strbuf_join(&joined, ":", *path);
    return strbuf_take(&joined);
}

char *jdk_shorten(const char *complaint)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    for (complaint += strspn(complaint, " \r\n"); *complaint; complaint++)
        if (*complaint != '\r')
            strbuf_addc(&text, *complaint);
    while (text.len && strchr(" \n", text.at[text.len - 1]))
        strbuf_truncate(&text, text.len - 1);
    if (text.len / 2 <= KEPT_BYTES)
        return strbuf_take(&text);
    return xasprintf("%.*s [...] %s", KEPT_BYTES, text.at, text.at + text.len - KEPT_BYTES);
}

static bool tick(void *context, const struct proc_job *job)
{
    const struct link_progress *progress = context;
    (void)job;
    return progress->tell(progress->context, NULL);
}

bool jdk_run(struct proc_job *job, const struct link_progress *progress, const char *line,
             struct error *error)
{
    if (!progress->tell(progress->context, line))
        return error_set(error, STATUS_INTERRUPTED, "interrupted");
    if (!job->spec.env)
        job->spec.env = jdk_environment;
    job->tick = tick;
    job->context = (void *)progress;
    return proc_run(job, error);
}

/* d8 and apksigner are scripts that start the first java on PATH. */
static char *path_with_jdk(void)
{
    AUTO_FREE char *bin = find_bin();
    const char *path = getenv("PATH");
    return bin && path && read_version(bin) ? xasprintf("PATH=%s:%s", bin, path) : NULL;
}

bool jdk_run_tool(const struct jdk_tool *tool, const struct link_progress *progress,
                  struct error *error)
{
    AUTO_FREE char *path = path_with_jdk();
    char *env[] = {jdk_environment[0], path, NULL};
    CLEANUP(proc_job_free)
    struct proc_job job = {.spec = {tool->argv->at, tool->folder, env},
                           .timeout_ms = tool->timeout_ms};
    if (!jdk_run(&job, progress, tool->activity, error))
        return false;
    AUTO_FREE char *reason = jdk_shorten(strbuf_text(job.err.len ? &job.err : &job.out));
    AUTO_FREE char *failure = xasprintf("%s failed at %s", tool->argv->at[0], tool->activity);
    return job.exit_code == 0 ||
           error_set(error, STATUS_LINK, "%s:\n%s%s%s", tool->failure ? tool->failure : failure,
                     reason, tool->cure ? "\n" : "", tool->cure ? tool->cure : "");
}
