#include "link/exec.h"

#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"

struct exec_link {
    const struct link_spec *spec;
    StrVec env;
};

/* callstar's own folder comes last, so `callstar serve` works where callstar is not installed. */
static char *extended_path(void)
{
    const char *path = getenv("PATH");
    AUTO_FREE char *self = paths_self(), *folder = paths_parent(self);
    return xasprintf("PATH=%s:%s", path && *path ? path : "/usr/bin:/bin", folder);
}

static void *prepare(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error)
{
    (void)progress;
    if (spec->words.len < 2) {
        error_put(error, STATUS_USAGE, "%s: write `link exec COMMAND...`", spec->where);
        return NULL;
    }
    struct exec_link *command = xcalloc(1, sizeof *command);
    command->spec = spec;
    strvec_take(&command->env, extended_path());
    return command;
}

static const char *cure(const struct exec_link *command, int code)
{
    const char *program = command->spec->words.at[1];
    char *path = paths_join(command->spec->folder, program);
    bool is_there = file_exists(path), is_path = strchr(program, '/');
    free(path);
    if (code == EACCES)
        return "make it executable, or name its interpreter first";
    if (code != ENOENT)
        return NULL;
    if (is_there)
        return is_path
                   ? "check the interpreter in its #! line, and that the line ends in a plain LF"
                   : "write ./ before a program in the purpose's folder";
    return is_path ? "a path is relative to the purpose's folder" : "it is not on PATH";
}

static bool connect_command(void *prepared, size_t number, struct channel *channel,
                            struct error *error)
{
    (void)number;
    const struct exec_link *command = prepared;
    if (launch_harness(command->spec, command->spec->words.at + 1, command->env.at, channel, error))
        return true;
    const char *advice = cure(command, errno);
    if (advice)
        error_put(error, error->status, "%s; %s", error->message, advice);
    return false;
}

static void release(void *prepared)
{
    struct exec_link *command = prepared;
    strvec_free(&command->env);
    free(command);
}

const struct link_kind link_exec = {
    .name = "exec",
    .prepare = prepare,
    .connect = connect_command,
    .disconnect = launch_end_process,
    .release = release,
    .startup_ms = LAUNCH_QUICK_STARTUP_MS,
};
