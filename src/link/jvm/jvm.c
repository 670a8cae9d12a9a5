#include "link/jvm/jvm.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/system.h"
#include "link/jvm/android.h"
#include "link/jvm/harness.h"
#include "link/jvm/javac.h"
#include "link/jvm/needs.h"

struct jvm {
    const struct link_spec *spec;
    char *java;
    StrVec classpath; /* the harness, the libraries and the agent */
    char *framework;  /* Android's jar, or NULL */
    StrVec runtime;   /* what only the agent's host needs, and the harness does not see */
    StrVec omitted;   /* optional libraries, for the agent to name when a class is missing */
    StrVec entry;     /* the main class, and its arguments before the harness's name */
    StrVec arguments;
};

static void release(void *prepared)
{
    struct jvm *jvm = prepared;
    strvec_free(&jvm->arguments);
    strvec_free(&jvm->entry);
    strvec_free(&jvm->omitted);
    strvec_free(&jvm->runtime);
    strvec_free(&jvm->classpath);
    free(jvm->framework);
    free(jvm->java);
    free(jvm);
}

static bool add(StrVec *paths, char *path)
{
    if (path)
        strvec_take(paths, path);
    return path != NULL;
}

static bool add_plain_host(struct jvm *jvm, const struct link_progress *progress,
                           struct error *error)
{
    static const char *const parts[] = {"core", "jvm", NULL};
    strvec_push(&jvm->entry, "callstar.jvm.JvmHost");
    return add(&jvm->classpath, javac_agent(parts, &(StrVec){0}, progress, error));
}

static bool add_android_host(struct jvm *jvm, const struct link_progress *progress,
                             struct error *error)
{
    static const char *const parts[] = {"core", "android", "jvm", "robolectric", "standin", NULL};
    unsigned sdk = jvm->spec->sdk ? jvm->spec->sdk : ANDROID_DEFAULT_SDK;
    strvec_push(&jvm->entry, "callstar.robolectric.Launcher");
    strvec_take(&jvm->entry, xasprintf("%u", sdk));
    if (!add(&jvm->entry, android_robolectric(sdk, progress, &jvm->runtime, error)) ||
        !(jvm->framework = android_jar(sdk, progress, error)))
        return false;
    strvec_push(&jvm->entry, ANDROID_ROBOLECTRIC);
    strvec_push(&jvm->runtime, jvm->framework);
    if (!add(&jvm->classpath, javac_agent(parts, &jvm->runtime, progress, error)))
        return false;
    /* For the file in META-INF there, by which Robolectric finds a class of the agent. */
    strvec_take(&jvm->runtime, paths_data("agent/java/robolectric"));
    return true;
}

static void write_arguments(struct jvm *jvm, const char *class_name)
{
    LAUNCH_ADD(&jvm->arguments, "-Dcallstar.moved=true",
               "--add-opens=java.base/java.io=ALL-UNNAMED",
               "--add-opens=java.base/jdk.internal.loader=ALL-UNNAMED");
    LAUNCH_ADD(&jvm->arguments, JDK_QUICK_START, "-Djava.awt.headless=true");
    /* Robolectric's legacy SQLite has no build for that processor. */
    if (system_is_apple_silicon)
        strvec_push(&jvm->arguments, "-Drobolectric.sqliteMode=NATIVE");
    AUTO_FREE char *omitted = jdk_classpath(&jvm->omitted);
    strvec_take(&jvm->arguments, xasprintf("-Dcallstar.omitted=%s", omitted));
    for (size_t i = 2; i < jvm->spec->words.len; i++)
        strvec_push(&jvm->arguments, jvm->spec->words.at[i]);

    CLEANUP(strvec_free) StrVec paths = {0};
    strvec_extend(&paths, &jvm->classpath);
    if (jvm->framework) /* Android's copy of a class goes before one in Robolectric's libraries. */
        strvec_push(&paths, jvm->framework);
    strvec_extend(&paths, &jvm->runtime);
    strvec_push(&jvm->arguments, "-classpath");
    strvec_take(&jvm->arguments, jdk_classpath(&paths));
    strvec_extend(&jvm->arguments, &jvm->entry);
    strvec_push(&jvm->arguments, class_name);
}

static bool check_options(const struct link_spec *spec, struct error *error)
{
    for (size_t i = 2; i < spec->words.len; i++)
        if (spec->words.at[i][0] != '-')
            return error_set(
                error, STATUS_USAGE,
                "%s: only options for the JVM, such as -Xmx1g, may follow the harness, and not %s",
                spec->where, spec->words.at[i]);
    return true;
}

static void *prepare(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error)
{
    if (!harness_check_source(spec, error) || !check_options(spec, error))
        return NULL;
    bool android = strcmp(spec->words.at[0], link_android.name) == 0;
    struct jvm *jvm = xcalloc(1, sizeof *jvm);
    jvm->spec = spec;
    jvm->java = jdk_program("java", android ? JDK_OLDEST_FOR_ANDROID : JDK_OLDEST, error);
    struct needs_request needs = {spec->needs, spec->folder, android, &jvm->omitted};
    bool ok = jvm->java && needs_classpath(&needs, progress, &jvm->classpath, error) &&
              (android ? add_android_host : add_plain_host)(jvm, progress, error);
    struct harness_target target = {jvm->framework, .is_device = false};
    AUTO_FREE char *class_name =
        ok ? harness_compile(spec, &target, &jvm->classpath, progress, error) : NULL;
    if (!class_name) {
        if (error->status != STATUS_INTERRUPTED)
            error_put(error, error->status, "%s: %s", spec->where, error->message);
        release(jvm);
        return NULL;
    }
    write_arguments(jvm, class_name);
    return jvm;
}

/* Each JVM has a temporary folder of its own, so that one that is killed leaves nothing behind. */
static bool start(void *prepared, size_t number, struct channel *channel, struct error *error)
{
    const struct jvm *jvm = prepared;
    const char *base = getenv("TMPDIR");
    AUTO_FREE char *temporary =
        paths_join(base && base[0] == '/' ? base : "/tmp", "callstar-XXXXXX");
    (void)number;
    if (!mkdtemp(temporary))
        return error_set(error, STATUS_LINK, "cannot make %s: %s; set TMPDIR", temporary,
                         strerror(errno));
    CLEANUP(strvec_free) StrVec argv = {0};
    /* The link moves to descriptors 3 and 4, where nothing that the class prints can reach it. */
    LAUNCH_ADD(&argv, "/bin/sh", "-c", "exec \"$@\" 3<&0 4>&1 </dev/null >&2", "sh", jvm->java);
    strvec_take(&argv, xasprintf("-Djava.io.tmpdir=%s", temporary));
    strvec_extend(&argv, &jvm->arguments);
    bool ok = launch_harness(jvm->spec, argv.at, jdk_environment, channel, error);
    if (ok)
        channel->state = xstrdup(temporary);
    else
        file_remove_tree(temporary);
    return ok;
}

static int stop(void *prepared, struct channel *channel, int grace_ms)
{
    AUTO_FREE char *temporary = channel->state;
    int status = launch_end_process(prepared, channel, grace_ms);
    if (temporary)
        file_remove_tree(temporary);
    channel->state = NULL;
    return status;
}

const struct link_kind link_java = {
    .name = "java",
    .prepare = prepare,
    .connect = start,
    .disconnect = stop,
    .release = release,
    .uses_jvm = true,
};

const struct link_kind link_android = {
    .name = "android",
    .prepare = prepare,
    .connect = start,
    .disconnect = stop,
    .release = release,
    .startup_ms = 120000, /* Robolectric can take a minute on a busy machine. */
    .uses_jvm = true,
    .has_virtual_clock = true,
};
