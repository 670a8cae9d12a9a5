#include "link/jvm/javac.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"

enum {
    MOST_NAMES = 20000 /* a harness may lie in a home folder, which takes too long to search */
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

/* Appends a folder's sources, and continues a hash with them. Where they are too many to read, the
 * hash is a new one each time. */
static uint64_t gather(uint64_t hash, const char *folder, StrVec *sources)
{
    CLEANUP(strvec_free) StrVec found = {0};
    bool is_all =
        file_search_below(folder, (struct file_search){".java", MOST_NAMES, NULL}, &found);
    hash = cache_hash_contents(hash, folder, &found);
    strvec_extend(sources, &found);
    return is_all ? hash : hash_mix(hash + (uint64_t)duration_now_ms()) + (uint64_t)getpid();
}

static bool run_javac(void *context, const char *into, struct error *error)
{
    const struct compilation *compilation = context;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, compilation->javac, "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-g",
               "-nowarn", "-proc:none", "-encoding", "UTF-8", "-Xmaxerrs", "5");
    /* Without -parameters, javac 21 leaves some parameters nameless, which crashes d8 before 35. */
    if (compilation->java8)
        LAUNCH_ADD(&argv, "--release=8", "-parameters");
    LAUNCH_ADD(&argv, "-d", into, "-sourcepath",
               compilation->sourcepath ? compilation->sourcepath : into, "-classpath");
    strvec_take(&argv, compilation->classpath->len ? jdk_classpath(compilation->classpath)
                                                   : xstrdup(into));
    strvec_extend(&argv, compilation->sources);

    AUTO_FREE char *line = xasprintf("compiling %s", compilation->what);
    AUTO_FREE char *failure = xasprintf("%s does not compile", compilation->what);
    struct jdk_tool tool = {&argv, line, compilation->folder, .failure = failure};
    return jdk_run_tool(&tool, compilation->progress, error);
}

static char *compile(struct compilation *compilation, const char *kind, uint64_t key,
                     struct error *error)
{
    compilation->javac = jdk_program("javac", JDK_OLDEST, error);
    if (!compilation->javac)
        return NULL;
    key = cache_stamp(hash_mix(key + compilation->java8), compilation->javac);
    VEC_FOREACH (path, compilation->classpath)
        key = cache_stamp(key, *path);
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

bool javac_run_helper(const char *part, const char *class_name, struct jdk_tool tool,
                      const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *java = jdk_program("java", JDK_OLDEST, error);
    AUTO_FREE char *classes =
        java ? javac_agent((const char *[]){part, NULL}, &(StrVec){0}, progress, error) : NULL;
    if (!classes)
        return false;
    CLEANUP(strvec_free) StrVec argv = {0};
    LAUNCH_ADD(&argv, java, JDK_QUICK_START, "-classpath", classes, class_name);
    strvec_extend(&argv, tool.argv);
    tool.argv = &argv;
    return jdk_run_tool(&tool, progress, error);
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
    file_search_below(classes, (struct file_search){.ending = ending}, &files);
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
