#include "link/jvm/javac.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/jdk.h"

enum {
    MOST_SOURCE_BYTES = 16 << 20,
    MOST_DEPTH = 16,
    MOST_NAMES = 20000,
};

struct compilation {
    const char *what;       /* for messages */
    const char *folder;     /* where javac runs, or NULL */
    const char *sourcepath; /* where it looks for more sources, or NULL */
    const StrVec *sources, *classpath;
    bool java8;
    const struct link_progress *progress;
    char *javac;
};

/* Appends the files below a folder that have this suffix. Each name that it sees is taken from
 * `budget`, which bounds the search in a home folder or a loop of symbolic links. */
static void find(const char *folder, const char *ending, int depth, size_t *budget, StrVec *files)
{
    CLEANUP(strvec_free) StrVec names = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_list(folder, &names, &ignored);
    for (size_t i = 0; i < names.len && *budget; i++) {
        --*budget;
        if (names.at[i][0] == '.')
            continue;
        AUTO_FREE char *path = paths_join(folder, names.at[i]);
        if (text_ends_with(path, ending))
            strvec_push(files, path);
        else if (depth < MOST_DEPTH && file_is_folder(path))
            find(path, ending, depth + 1, budget, files);
    }
}

/* Appends a folder's sources, and continues a hash with them. Where they are too many to read, the
 * hash is a new one each time. */
static uint64_t gather(uint64_t hash, const char *folder, StrVec *sources)
{
    size_t budget = MOST_NAMES, first = sources->len;
    find(folder, ".java", 0, &budget, sources);
    for (size_t i = first; i < sources->len; i++) {
        CLEANUP(strbuf_free) struct strbuf bytes = {0};
        CLEANUP(error_clear) struct error ignored = {0};
        file_read(sources->at[i], MOST_SOURCE_BYTES, &bytes, &ignored);
        hash = hash_text(hash, sources->at[i] + strlen(folder));
        hash = hash_bytes(hash, strbuf_text(&bytes), bytes.len);
    }
    return budget ? hash : hash_mix(hash + (uint64_t)duration_now_ms()) + (uint64_t)getpid();
}

static bool run_javac(void *context, const char *into, struct error *error)
{
    const struct compilation *compilation = context;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, compilation->javac, "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-g",
               "-nowarn", "-proc:none", "-encoding", "UTF-8", "-Xmaxerrs", "5");
    if (compilation->java8)
        strvec_push(&argv, "--release=8");
    LAUNCH_ADD(&argv, "-d", into, "-sourcepath",
               compilation->sourcepath ? compilation->sourcepath : into, "-classpath");
    strvec_take(&argv, compilation->classpath->len ? jdk_classpath(compilation->classpath)
                                                   : xstrdup(into));
    strvec_extend(&argv, compilation->sources);

    AUTO_FREE char *line = xasprintf("compiling %s", compilation->what);
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv.at, compilation->folder, NULL}};
    bool ok = jdk_run(&job, compilation->progress, line, error);
    if (ok && job.exit_code != 0) {
        while (job.err.len && job.err.at[job.err.len - 1] == '\n')
            strbuf_truncate(&job.err, job.err.len - 1);
        ok = error_set(error, STATUS_LINK, "%s does not compile:\n%s", compilation->what,
                       strbuf_text(&job.err));
    }
    return ok;
}

static char *compile(struct compilation *compilation, const char *kind, uint64_t key,
                     struct error *error)
{
    compilation->javac = jdk_program("javac", JDK_OLDEST, error);
    if (!compilation->javac)
        return NULL;
    key = cache_stamp(hash_mix(key + compilation->java8), compilation->javac);
    /* The cache's own folders have their contents' hash in their names. */
    VEC_FOREACH (path, compilation->classpath)
        key = file_is_folder(*path) ? hash_text(key, *path) : cache_stamp(key, *path);
    struct cache_recipe recipe = {kind, key, run_javac, NULL, compilation};
    char *classes = cache_get(&recipe, compilation->progress, error);
    free(compilation->javac);
    return classes;
}

char *javac_agent(const char *const *parts, const StrVec *classpath,
                  const struct link_progress *progress, struct error *error)
{
    char *root = paths_data("agent/java"), *classes = NULL;
    CLEANUP(strvec_free) StrVec sources = {0};
    uint64_t key = 0;
    for (const char *const *part = parts; *part; part++) {
        AUTO_FREE char *folder = paths_join(root, *part);
        key = gather(key, folder, &sources);
    }
    struct compilation compilation = {.what = "the Java agent",
                                      .sources = &sources,
                                      .classpath = classpath,
                                      .java8 = true,
                                      .progress = progress};
    if (sources.len)
        classes = compile(&compilation, "agent", key, error);
    else
        error_put(error, STATUS_LINK, "the Java agent is missing from %s; install callstar again",
                  root);
    free(root);
    return classes;
}

bool javac_check_source(const struct link_spec *spec, struct error *error)
{
    if (spec->words.len < 2 || !text_ends_with(spec->words.at[1], ".java"))
        return error_set(error, STATUS_USAGE,
                         "%s: name the harness's source, as in `link %s Harness.java`", spec->where,
                         spec->words.at[0]);
    return launch_check_file(spec, error);
}

/* The folder in which javac has put the class gives the source's package. */
static char *find_class(const char *classes, const char *source)
{
    const char *base = paths_base(source);
    char *ending = xasprintf("/%.*s.class", (int)(strlen(base) - strlen(".java")), base),
         *name = NULL;
    CLEANUP(strvec_free) StrVec files = {0};
    size_t budget = MOST_NAMES;
    find(classes, ending, 0, &budget, &files);
    if (files.len) {
        name = xstrdup(files.at[0] + strlen(classes) + 1);
        *strrchr(name, '.') = '\0';
        for (char *slash; (slash = strchr(name, '/'));)
            *slash = '.';
    }
    free(ending);
    return name;
}

bool javac_harness(const struct link_spec *spec, const StrVec *classpath, bool for_android,
                   const struct link_progress *progress, struct javac_harness *harness,
                   struct error *error)
{
    *harness = (struct javac_harness){0};
    if (!javac_check_source(spec, error))
        return false;
    const char *file = spec->words.at[1];
    AUTO_FREE char *path = paths_join(spec->folder, file), *folder = paths_parent(path);
    CLEANUP(strvec_free) StrVec neighbours = {0}, sources = {0};
    uint64_t key = gather(hash_text(0, paths_base(file)), folder, &neighbours);
    /* javac would take a name that starts with - or @ for an option. */
    strvec_take(&sources, xasprintf("%s%s", strchr("-@", file[0]) ? "./" : "", file));
    struct compilation compilation = {file,      spec->folder, folder,   &sources,
                                      classpath, for_android,  progress, NULL};
    harness->classes = compile(&compilation, "harness", key, error);
    if (harness->classes && !(harness->class_name = find_class(harness->classes, file))) {
        error_put(error, STATUS_LINK,
                  "%s has no class of its own name: name the harness's class as its file", file);
        free(harness->classes);
        harness->classes = NULL;
    }
    return harness->classes != NULL;
}
