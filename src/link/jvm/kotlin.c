#include "link/jvm/kotlin.h"

#include <ctype.h>
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/jdk.h"
#include "link/jvm/maven.h"

/* A compiler reads the classes of older ones, so this one serves unless a project's is newer. */
#define OLDEST_COMPILER "2.2.21"
#define DEFAULT_COROUTINES "1.10.2"
#define OLDEST_COROUTINES "1.6" /* the first in which the main dispatcher can keep all timers */
#define STDLIB "kotlin-stdlib"
#define COROUTINES "kotlinx-coroutines-core-jvm"
#define ANDROID_MAIN "kotlinx-coroutines-android"

/* The bytecode is as new as possible, since a library's inline functions go into no older one. */
enum {
    NEWEST_TARGET = 21,        /* that all compilers from OLDEST_COMPILER on know */
    NEWEST_ANDROID_TARGET = 17 /* that d8 reads */
};

bool kotlin_is_source(const char *file)
{
    return text_ends_with(file, ".kt");
}

/* The version in the name of this library's jar, to free; NULL if the path has no such jar. */
static char *version_of(const StrVec *classpath, const char *library)
{
    AUTO_FREE char *start = xasprintf("%s-", library);
    VEC_FOREACH (path, classpath) {
        const char *name = paths_base(*path);
        if (!text_starts_with(name, start) || !text_ends_with(name, ".jar"))
            continue;
        const char *version = name + strlen(start);
        if (isdigit((unsigned char)*version))
            return xstrndup(version, strlen(version) - strlen(".jar"));
    }
    return NULL;
}

bool kotlin_has_coroutines(const StrVec *classpath)
{
    AUTO_FREE char *version = version_of(classpath, COROUTINES);
    return version && text_compare_versions(version, OLDEST_COROUTINES) >= 0;
}

char *kotlin_artifact(const StrVec *classpath, const char *name)
{
    AUTO_FREE char *own = version_of(classpath, STDLIB);
    bool is_newer = own && text_compare_versions(own, OLDEST_COMPILER) > 0;
    return xasprintf("org.jetbrains.kotlin:%s:%s", name, is_newer ? own : OLDEST_COMPILER);
}

/* This includes the parts that older releases had apart. d8 refuses a class that comes twice. */
static void remove_stdlib(StrVec *classpath)
{
    StrVec kept = {0};
    VEC_FOREACH (path, classpath)
        if (!text_starts_with(paths_base(*path), STDLIB "-"))
            strvec_push(&kept, *path);
    strvec_free(classpath);
    *classpath = kept;
}

bool kotlin_add_libraries(const char *harness, bool for_android, StrVec *classpath,
                          const struct link_progress *progress, struct error *error)
{
    CLEANUP(strvec_free) StrVec artifacts = {0};
    AUTO_FREE char *coroutines = version_of(classpath, COROUTINES),
                   *android_main = version_of(classpath, ANDROID_MAIN);
    if (kotlin_is_source(harness)) {
        strvec_take(&artifacts, kotlin_artifact(classpath, STDLIB));
        remove_stdlib(classpath);
        if (!coroutines) {
            coroutines = xstrdup(DEFAULT_COROUTINES);
            strvec_push(&artifacts, "org.jetbrains.kotlinx:" COROUTINES ":" DEFAULT_COROUTINES);
        }
    }
    if (for_android && coroutines && !android_main)
        strvec_take(&artifacts, xasprintf("org.jetbrains.kotlinx:" ANDROID_MAIN ":%s", coroutines));
    struct maven_request request = {
        .artifacts = &artifacts, .excluded = "*:*", .what = "Kotlin's libraries"};
    return !artifacts.len || maven_resolve(&request, progress, classpath, error);
}

bool kotlin_compiler(const StrVec *classpath, bool for_android, StrVec *argv,
                     const struct link_progress *progress, struct error *error)
{
    CLEANUP(strvec_free) StrVec artifacts = {0}, jars = {0};
    strvec_take(&artifacts, kotlin_artifact(classpath, "kotlin-compiler-embeddable"));
    struct maven_request request = {.artifacts = &artifacts, .what = "Kotlin's compiler"};
    AUTO_FREE char *java = jdk_program("java", JDK_OLDEST, error);
    if (!java || !maven_resolve(&request, progress, &jars, error))
        return false;
    unsigned newest = for_android ? NEWEST_ANDROID_TARGET : NEWEST_TARGET;
    AUTO_FREE char *paths = jdk_classpath(&jars),
                   *target = xasprintf("%u", MIN(MAX(jdk_version(), (unsigned)JDK_OLDEST), newest));
    LAUNCH_ADD(argv, java, JDK_QUICK_START, "-classpath", paths,
               "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler", "-no-stdlib", "-no-reflect", "-nowarn",
               "-jvm-target", target);
    return true;
}
