#include "link/jvm/project.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/jdk.h"
#include "link/jvm/mvn.h"
#include "link/jvm/project_files.h"

#define KIND "project"
#define DIGEST "digest"
#define OTHER_WAY "name the jar, the aar or the folder of classes that it makes in `needs`."

struct project {
    const char *folder, *root;
    StrVec inputs;
    const struct link_progress *progress;
};

/* The project's wrapper, or else the tool on PATH, which Debian has in `package`. */
static bool find_program(const struct project *project, const char *tool, const char *package,
                         StrVec *argv, struct error *error)
{
    AUTO_FREE char *wrapper = xasprintf("%s/%sw", project->root, tool);
    AUTO_FREE char *installed = paths_which(tool);
    bool has_wrapper = file_exists(wrapper);
    if (!has_wrapper && !installed)
        return error_set(error, STATUS_LINK,
                         "cannot build %s: it has no %sw, and there is no %s on PATH.\n"
                         "On Debian or Ubuntu: apt install %s",
                         project->folder, tool, tool, package);
    if (has_wrapper && access(wrapper, X_OK) != 0)
        strvec_push(argv, "/bin/sh");
    strvec_push(argv, has_wrapper ? wrapper : installed);
    return true;
}

static bool run_maven(const struct project *project, const char *into, struct error *error)
{
    CLEANUP(strvec_free) StrVec program = {0}, arguments = {0};
    strvec_push(&arguments, "compile");
    if (strcmp(project->folder, project->root) != 0) {
        LAUNCH_ADD(&arguments, "--also-make", "--projects");
        strvec_take(&arguments, xasprintf(".%s", project->folder + strlen(project->root)));
    }
    AUTO_FREE char *line = xasprintf("building %s with Maven", paths_base(project->folder));
    AUTO_FREE char *failure = xasprintf("Maven could not build %s", project->folder);
    AUTO_FREE char *cure = xasprintf("Make `mvn compile` work in %s. If it needs a module from "
                                     "elsewhere, run `mvn install` there. Or " OTHER_WAY,
                                     project->root);
    struct mvn_call call = {&program, &arguments, project->root, into, line, failure, cure};
    return find_program(project, "mvn", "maven", &program, error) &&
           mvn_run(&call, project->progress, error);
}

static bool explain_gradle(const struct project *project, struct proc_job *job, struct error *error)
{
    if (strstr(strbuf_text(&job->err), "Task 'callstarClasspath' not found"))
        return error_set(error, STATUS_LINK,
                         "%s has no module with Gradle's java plugin. Name an Android module's own "
                         "folder. Build any other module yourself, and " OTHER_WAY,
                         project->folder);
    const char *advice = strstr(strbuf_text(&job->err), "* Try:");
    if (advice)
        strbuf_truncate(&job->err, (size_t)(advice - job->err.at));
    AUTO_FREE char *reason = jdk_shorten(strbuf_text(job->err.len ? &job->err : &job->out));
    return error_set(error, STATUS_LINK,
                     "Gradle could not build %s:\n%s\nMake the module compile there, or " OTHER_WAY,
                     project->folder, reason);
}

static bool run_gradle(const struct project *project, const char *into, struct error *error)
{
    CLEANUP(strvec_free) StrVec argv = {0};
    if (!find_program(project, "gradle", "gradle", &argv, error))
        return false;
    /* These are properties because an old Gradle refuses an option that it does not know. */
    LAUNCH_ADD(&argv, "-Dorg.gradle.configuration-cache=false", "-Dorg.gradle.parallel=false",
               "-Dorg.gradle.unsafe.configuration-cache=false",
               "-Dorg.gradle.unsafe.isolated-projects=false");
    LAUNCH_ADD(&argv, "--quiet", "--no-daemon", "--console=plain", "--init-script");
    strvec_take(&argv, paths_data("agent/java/resolver/gradle/classpath.gradle"));
    strvec_take(&argv, xasprintf("-Pcallstar.folder=%s", into));
    strvec_push(&argv, "callstarClasspath");
    AUTO_FREE char *line = xasprintf("building %s with Gradle", paths_base(project->folder));
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv.at, project->folder, NULL}};
    return jdk_run(&job, project->progress, line, error) &&
           (job.exit_code == 0 || explain_gradle(project, &job, error));
}

/* A jar that the build makes holds the time of that build, so its sources stand for it. */
static uint64_t hash_output(uint64_t hash, const char *path, const char *root)
{
    if (file_is_folder(path))
        return cache_hash_below(hash, path, ".class");
    bool is_built = text_starts_with(path, root) && strstr(path + strlen(root), "/build/");
    return is_built ? hash_text(hash, paths_base(path)) : cache_stamp(hash, path);
}

static bool write_digest(const struct project *project, const char *into, struct error *error)
{
    CLEANUP(strvec_free) StrVec outputs = {0};
    cache_read_list(into, CACHE_JARS, &outputs);
    uint64_t hash = cache_hash_contents(0, project->root, &project->inputs);
    VEC_FOREACH (output, &outputs)
        if (file_exists(*output))
            hash = hash_output(hash, *output, project->root);
    AUTO_FREE char *path = paths_join(into, DIGEST), *text = xasprintf("%016" PRIx64, hash);
    return file_write(path, text, strlen(text), error);
}

static bool make(void *context, const char *into, struct error *error)
{
    const struct project *project = context;
    bool is_maven = project_files_tool(project->folder) == PROJECT_MAVEN;
    return (is_maven ? run_maven : run_gradle)(project, into, error) &&
           write_digest(project, into, error);
}

bool project_build(const char *folder, const struct link_progress *progress, StrVec *files,
                   struct error *error)
{
    AUTO_FREE char *root = project_files_root(folder);
    struct project project = {.folder = folder, .root = root, .progress = progress};
    project_files_inputs(root, &project.inputs);
    /* This is from before the build, so that an edit during it counts. */
    uint64_t stamp = cache_stamp_all(0, &project.inputs);
    struct cache_recipe recipe = {KIND, hash_text(0, folder), make, &stamp, &project};
    AUTO_FREE char *built = cache_get(&recipe, progress, error);
    strvec_free(&project.inputs);
    if (!built)
        return false;
    /* The tools also list the output folders of modules that have nothing to put there. */
    CLEANUP(strvec_free) StrVec listed = {0};
    cache_read_list(built, CACHE_JARS, &listed);
    VEC_FOREACH (path, &listed)
        if (file_exists(*path))
            strvec_push(files, *path);
    return true;
}

uint64_t project_digest(uint64_t hash, const char *folder)
{
    AUTO_FREE char *built = cache_folder(KIND, hash_text(0, folder));
    AUTO_FREE char *digest = file_search_read(built, DIGEST);
    return hash_text(hash, digest);
}
