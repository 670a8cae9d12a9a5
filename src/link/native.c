/* `link c FILE.c [FLAGS...]`: a harness in C, built with the agent.
 * The agent's objects are cached. The harness is built anew for each session, which takes a
 * moment, because only the compiler knows which headers and libraries it depends on. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/system.h"
#include "base/text.h"
#include "base/words.h"
#include "link/jvm/cache.h"
#include "link/jvm/jdk.h"
#include "link/kinds.h"

enum {
    MOST_COMPLAINT_LINES = 40 /* the first errors of a compiler are those that matter */
};

static const char *const agent_parts[] = {"agent", "loop", "wire"};

struct build {
    const struct link_spec *spec;
    const struct link_progress *progress;
    StrVec compiler;
    char *agent_sources, *agent_objects;
};

static bool check_source(const struct link_spec *spec, struct error *error)
{
    if (spec->words.len < 2 || !text_ends_with(spec->words.at[1], ".c"))
        return error_set(error, STATUS_USAGE,
                         "%s: name the harness's source first, as in `link c harness.c -lm`",
                         spec->where);
    return launch_check_file(spec, error);
}

static bool find_compiler(struct build *build, struct error *error)
{
    const char *choice = getenv("CC");
    if (choice && !words_split(choice, &build->compiler, error))
        return error_set(error, STATUS_USAGE, "the variable CC: %s", error->message);
    if (!build->compiler.len)
        strvec_push(&build->compiler, "cc");
    char *name = build->compiler.at[0];
    char *path = strchr(name, '/') ? paths_absolute(name) : paths_which(name);
    if (!path)
        return error_set(error, STATUS_LINK,
                         "%s: `link c` needs a C compiler, but %s is not on PATH; install gcc or "
                         "clang, or set CC",
                         build->spec->where, name);
    free(name);
    build->compiler.at[0] = path;
    return true;
}

static const char *cure(const char *complaint)
{
    if (strstr(complaint, "definition of `main'") || strstr(complaint, "duplicate symbol: main") ||
        strstr(complaint, "duplicate symbol '_main'"))
        return "\nThe agent has main(): remove the harness's own.";
    if (strstr(complaint, "reference to `harness_reset'") ||
        strstr(complaint, "\"_harness_reset\","))
        return "\nDefine `void harness_reset(void)`, which makes a fresh object.";
    if (strstr(complaint, "undefined reference") || strstr(complaint, "undefined symbol") ||
        strstr(complaint, "Undefined symbols"))
        return "\nName its libraries and other sources after it, as in `link c harness.c -lm`.";
    if (strstr(complaint, "No such file") || strstr(complaint, "file not found"))
        return "\nInstall the library's development package, or add -I and -L to the `link c` "
               "line.";
    return "";
}

static void shorten(struct strbuf *text)
{
    for (size_t i = 0, lines = 0; i < text->len; i++)
        if (text->at[i] == '\n' && (++lines == MOST_COMPLAINT_LINES || i + 1 == text->len))
            strbuf_truncate(text, i);
}

static bool compile(const struct build *build, const char *what, const char *folder,
                    const StrVec *arguments, struct error *error)
{
    CLEANUP(strvec_free) StrVec argv = {0};
    strvec_extend(&argv, &build->compiler);
    LAUNCH_ADD(&argv, "-g", "-pthread");
    strvec_extend(&argv, arguments);
    AUTO_FREE char *line = xasprintf("compiling %s", what);
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv.at, folder, NULL}};
    if (!jdk_run(&job, build->progress, line, error))
        return false;
    shorten(&job.err);
    return job.exit_code == 0 ||
           error_set(error, STATUS_LINK, "%s: %s does not compile:\n%s%s", build->spec->where, what,
                     strbuf_text(&job.err), cure(strbuf_text(&job.err)));
}

static bool make_agent(void *context, const char *folder, struct error *error)
{
    const struct build *build = context;
    CLEANUP(strvec_free) StrVec arguments = {0};
    LAUNCH_ADD(&arguments, "-c", "-fPIC", "-D_DEFAULT_SOURCE");
    for (size_t i = 0; i < COUNT_OF(agent_parts); i++)
        strvec_take(&arguments, xasprintf("%s/%s.c", build->agent_sources, agent_parts[i]));
    return compile(build, "the C agent", folder, &arguments, error);
}

static uint64_t hash_words(uint64_t hash, const StrVec *words)
{
    VEC_FOREACH (word, words)
        hash = hash_text(hash, *word);
    return hash;
}

static bool get_agent(struct build *build, struct error *error)
{
    CLEANUP(strvec_free) StrVec names = {0};
    if (!file_list(build->agent_sources, &names, error))
        return error_set(error, STATUS_LINK, "the C agent is missing (%s); install callstar again",
                         error->message);
    uint64_t key = cache_stamp(hash_words(0, &build->compiler), build->compiler.at[0]);
    VEC_FOREACH (name, &names) {
        AUTO_FREE char *path = paths_join(build->agent_sources, *name);
        key = cache_stamp(key, path);
    }
    struct cache_recipe recipe = {"c", key, make_agent, NULL, build};
    build->agent_objects = cache_get(&recipe, build->progress, error);
    return build->agent_objects != NULL;
}

/* The program is renamed into place, since another session may be running the one before. */
static bool make_harness(const struct build *build, const char *program, struct error *error)
{
    const StrVec *words = &build->spec->words;
    AUTO_FREE char *part = xasprintf("%s.%ld", program, (long)getpid());
    CLEANUP(strvec_free) StrVec arguments = {0};
    LAUNCH_ADD(&arguments, "-Werror=implicit-function-declaration", "-Werror=return-type");
    strvec_take(&arguments, xasprintf("-I%s", build->agent_sources));
    strvec_take(&arguments, xasprintf("-o%s", part));
    for (size_t i = 0; i < COUNT_OF(agent_parts); i++)
        strvec_take(&arguments, xasprintf("%s/%s.o", build->agent_objects, agent_parts[i]));
    /* The compiler would take a name that starts with - or @ for an option. */
    strvec_take(&arguments,
                xasprintf("%s%s", strchr("-@", words->at[1][0]) ? "./" : "", words->at[1]));
    for (size_t i = 2; i < words->len; i++)
        strvec_push(&arguments, words->at[i]);
    if (system_package_prefix && file_is_folder(system_package_prefix)) {
        strvec_take(&arguments, xasprintf("-I%s/include", system_package_prefix));
        strvec_take(&arguments, xasprintf("-L%s/lib", system_package_prefix));
    }
    bool ok = compile(build, words->at[1], build->spec->folder, &arguments, error);
    if (ok && rename(part, program) != 0)
        ok = error_set(error, STATUS_LINK, "%s: the compiler made no program (%s); check the flags",
                       build->spec->where, strerror(errno));
    unlink(part);
    /* Apple's compiler leaves the debugging information in a folder beside the program. */
    AUTO_FREE char *symbols = xasprintf("%s.dSYM", part);
    file_remove_tree(symbols);
    return ok;
}

static void build_free(struct build *build)
{
    strvec_free(&build->compiler);
    free(build->agent_sources);
    free(build->agent_objects);
}

static void *prepare(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error)
{
    CLEANUP(build_free)
    struct build build = {spec, progress, .agent_sources = paths_data("agent/c")};
    if (!check_source(spec, error) || !find_compiler(&build, error) || !get_agent(&build, error))
        return NULL;
    AUTO_FREE char *program = xasprintf("%s/harness-%016" PRIx64, build.agent_objects,
                                        hash_words(hash_text(0, spec->folder), &spec->words));
    if (!make_harness(&build, program, error))
        return NULL;
    struct launch_command *command = launch_command_new(spec);
    strvec_push(&command->argv, program);
    return command;
}

const struct link_kind link_c = {
    .name = "c",
    .prepare = prepare,
    .connect = launch_connect,
    .disconnect = launch_end_process,
    .release = launch_release,
    .startup_ms = LAUNCH_QUICK_STARTUP_MS,
};
