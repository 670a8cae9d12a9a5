/* `link exec COMMAND...`: a program that speaks the protocol on its standard input and output. */
#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "link/kinds.h"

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
    struct launch_command *command = launch_command_new(spec);
    for (size_t i = 1; i < spec->words.len; i++)
        strvec_push(&command->argv, spec->words.at[i]);
    strvec_take(&command->env, extended_path());
    return command;
}

static const char *cure(const struct launch_command *command, int code)
{
    AUTO_FREE char *path = paths_join(command->spec->folder, command->argv.at[0]);
    bool is_path = strchr(command->argv.at[0], '/');
    if (code == EACCES)
        return "make it executable, or name its interpreter first";
    if (code != ENOENT)
        return NULL;
    if (file_exists(path))
        return is_path
                   ? "check the interpreter in its #! line, and that the line ends in a plain LF"
                   : "write ./ before a program in the purpose's folder";
    return is_path ? "a path is relative to the purpose's folder" : "it is not on PATH";
}

static bool connect_command(void *prepared, size_t number, struct channel *channel,
                            struct error *error)
{
    if (launch_connect(prepared, number, channel, error))
        return true;
    const char *advice = cure(prepared, errno);
    if (advice)
        error_put(error, error->status, "%s; %s", error->message, advice);
    return false;
}

const struct link_kind link_exec = {
    .name = "exec",
    .prepare = prepare,
    .connect = connect_command,
    .disconnect = launch_end_process,
    .release = launch_release,
    .startup_ms = LAUNCH_QUICK_STARTUP_MS,
};
