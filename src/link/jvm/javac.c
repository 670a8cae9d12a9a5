#include "link/jvm/javac.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/kotlin.h"

/* Newer bytecode would call methods that older devices lack. */
#define DEVICE_JAVA "--release=8"

enum {
    MOST_NAMES = 20000 /* a harness may lie in a home folder, which takes too long to search */
};

struct compilation {
    const char *what;   /* for messages */
    const char *folder; /* where the compiler runs, or NULL */
    StrVec compiler;    /* its command, with the options that do not name the three below */
    StrVec sources, classpath;
    const struct javac_harness *harness; /* NULL for the agent */
    const struct link_progress *progress;
};

static void compilation_free(struct compilation *compilation)
{
    strvec_free(&compilation->compiler);
    strvec_free(&compilation->sources);
    strvec_free(&compilation->classpath);
}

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

/* `release` is javac's option for the version of Java, or NULL for the JDK's own. */
static bool choose_javac(const char *release, const char *sourcepath, StrVec *argv,
                         struct error *error)
{
    AUTO_FREE char *javac = jdk_program("javac", JDK_OLDEST, error);
    if (!javac)
        return false;
    /* Without -parameters, javac 21 leaves some parameters nameless, which crashes d8 before 35. */
    LAUNCH_ADD(argv, javac, "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-g", "-parameters",
               "-nowarn", "-proc:none", "-encoding", "UTF-8", "-Xmaxerrs", "5", "-sourcepath",
               sourcepath, release);
    return true;
}

/* A device cannot make a class while it runs, so those for listener() are made with the harness. */
static bool add_listeners(const struct compilation *compilation, const char *into,
                          const char *classpath, struct error *error)
{
    CLEANUP(strvec_free) StrVec arguments = {0};
    LAUNCH_ADD(&arguments, into, classpath, compilation->harness->for_device ? DEVICE_JAVA : NULL);
    struct jdk_tool tool = {&arguments, .failure = "listener() cannot extend a class",
                            .cure = "Extend it in the harness, and call report() in its methods."};
    return javac_run_helper("listeners", "callstar.listeners.Main", tool, compilation->progress,
                            error);
}

static bool run_compiler(void *context, const char *into, struct error *error)
{
    const struct compilation *compilation = context;
    AUTO_FREE char *classpath = jdk_classpath(&compilation->classpath);
    CLEANUP(strvec_free) StrVec argv = {0};
    strvec_extend(&argv, &compilation->compiler);
    LAUNCH_ADD(&argv, "-d", into, "-classpath", *classpath ? classpath : into);
    strvec_extend(&argv, &compilation->sources);

    AUTO_FREE char *line = xasprintf("compiling %s", compilation->what);
    AUTO_FREE char *failure = xasprintf("%s does not compile", compilation->what);
    struct jdk_tool tool = {&argv, line, compilation->folder, .failure = failure};
    return jdk_run_tool(&tool, compilation->progress, error) &&
           (!compilation->harness || add_listeners(compilation, into, classpath, error));
}

/* `key` is a hash of the sources. The class path also tells which options and compiler are used. */
static char *compile(struct compilation *compilation, uint64_t key, struct error *error)
{
    key = cache_stamp(key, compilation->compiler.at[0]);
    VEC_FOREACH (path, &compilation->classpath)
        key = cache_stamp(key, *path);
    struct cache_recipe recipe = {compilation->harness ? "harness" : "agent", key, run_compiler,
                                  NULL, compilation};
    return cache_get(&recipe, compilation->progress, error);
}

char *javac_agent(const char *const *parts, const StrVec *classpath,
                  const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *root = paths_data("agent/java");
    CLEANUP(compilation_free)
    struct compilation compilation = {.what = "the Java agent", .progress = progress};
    strvec_extend(&compilation.classpath, classpath);
    uint64_t key = 0;
    for (const char *const *part = parts; *part; part++) {
        AUTO_FREE char *folder = paths_join(root, *part);
        key = gather(key, folder, &compilation.sources);
    }
    if (!compilation.sources.len) {
        error_put(error, STATUS_LINK, "the Java agent is missing from %s; install callstar again",
                  root);
        return NULL;
    }
    bool ok = choose_javac(DEVICE_JAVA, root, &compilation.compiler, error);
    return ok ? compile(&compilation, key, error) : NULL;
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
    const char *file = spec->words.len < 2 ? "" : spec->words.at[1];
    if (!text_ends_with(file, ".java") && !kotlin_is_source(file))
        return error_set(error, STATUS_USAGE,
                         "%s: name the harness's source, as in `link %s Harness.java`", spec->where,
                         spec->words.at[0]);
    return launch_check_file(spec, error);
}

/* The folder in which javac has put the class gives the source's package. */
static char *find_class(const char *classes, const char *source)
{
    const char *base = paths_base(source);
    char *ending = xasprintf("/%.*s.class", (int)(strrchr(base, '.') - base), base), *name = NULL;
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

/* Adds the agent's parts for coroutines, which are compiled against the harness's own release. */
static bool add_coroutines(struct javac_harness *harness, const struct link_progress *progress,
                           struct error *error)
{
    if (!kotlin_has_coroutines(harness->code))
        return true;
    const char *const parts[] = {"coroutines", harness->framework ? NULL : "dispatcher", NULL};
    char *classes = javac_agent(parts, harness->code, progress, error);
    if (!classes)
        return false;
    strvec_take(harness->code, classes);
    if (!harness->framework) /* Its META-INF makes it Dispatchers.Main. */
        strvec_take(harness->code, paths_data("agent/java/dispatcher"));
    return true;
}

static bool skips_all(const char *folder)
{
    (void)folder;
    return true;
}

static char *compile_harness(const struct link_spec *spec, const struct javac_harness *harness,
                             const struct link_progress *progress, struct error *error)
{
    const char *file = spec->words.at[1];
    AUTO_FREE char *path = paths_join(spec->folder, file), *folder = paths_parent(path);
    CLEANUP(compilation_free)
    struct compilation job = {file, spec->folder, .harness = harness, .progress = progress};
    strvec_extend(&job.classpath, harness->code);
    if (harness->framework)
        strvec_push(&job.classpath, harness->framework);
    uint64_t key = hash_text(0, paths_base(file));
    bool ok;
    if (kotlin_is_source(file)) {
        file_search_below(folder, (struct file_search){".kt", 0, skips_all}, &job.sources);
        key = cache_hash_contents(key, folder, &job.sources);
        ok = kotlin_compiler(&job.classpath, harness->framework, &job.compiler, progress, error);
    } else {
        CLEANUP(strvec_free) StrVec neighbours = {0};
        key = gather(key, folder, &neighbours);
        /* javac would take a name that starts with - or @ for an option. */
        strvec_take(&job.sources, xasprintf("%s%s", strchr("-@", file[0]) ? "./" : "", file));
        ok = choose_javac(harness->for_device ? DEVICE_JAVA : NULL, folder, &job.compiler, error);
    }
    return ok ? compile(&job, key, error) : NULL;
}

bool javac_harness(const struct link_spec *spec, struct javac_harness *harness,
                   const struct link_progress *progress, struct error *error)
{
    const char *file = spec->words.at[1];
    if (!kotlin_add_libraries(file, harness->framework, harness->code, progress, error) ||
        !add_coroutines(harness, progress, error))
        return false;
    AUTO_FREE char *classes = compile_harness(spec, harness, progress, error);
    if (!classes)
        return false;
    StrVec code = {0};
    strvec_push(&code, classes);
    strvec_extend(&code, harness->code);
    strvec_free(harness->code);
    *harness->code = code;
    harness->class_name = find_class(classes, file);
    return harness->class_name ||
           error_set(error, STATUS_LINK,
                     "%s has no class of its own name: name the harness's class as its file", file);
}
