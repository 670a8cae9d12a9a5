#include "link/launch.h"

#include "base/file.h"
#include "base/paths.h"

void launch_add_words(StrVec *argv, const char *const *words)
{
    for (; *words; words++)
        strvec_push(argv, *words);
}

bool launch_check_file(const struct link_spec *spec, struct error *error)
{
    AUTO_FREE char *path = paths_join(spec->folder, spec->words.at[1]);
    return file_exists(path) ||
           error_set(error, STATUS_USAGE, "%s: there is no file %s", spec->where, path);
}

bool launch_harness(const struct link_spec *spec, char *const *argv, char *const *env,
                    struct channel *channel, struct error *error)
{
    CLEANUP(strvec_free) StrVec variables = {0};
    for (; env && *env; env++)
        strvec_push(&variables, *env);
    if (spec->clock)
        strvec_take(&variables, xasprintf("CALLSTAR_CLOCK=%s", sym_name(spec->clock)));
    else
        strvec_push(&variables, "CALLSTAR_CLOCK");
    struct proc proc;
    if (!proc_start(&proc, &(struct proc_spec){argv, spec->folder, variables.at}, error))
        return false;
    *channel = (struct channel){.to = proc.in, .from = proc.out, .errors = proc.err, .proc = proc};
    return true;
}

int launch_end_process(void *prepared, struct channel *channel, int grace_ms)
{
    (void)prepared;
    channel->to = channel->from = channel->errors = -1;
    return proc_end(&channel->proc, grace_ms);
}

struct launch_command *launch_command_new(const struct link_spec *spec)
{
    return xmemdup(&(struct launch_command){.spec = spec}, sizeof(struct launch_command));
}

bool launch_connect(void *prepared, size_t number, struct channel *channel, struct error *error)
{
    (void)number;
    const struct launch_command *command = prepared;
    return launch_harness(command->spec, command->argv.at, command->env.at, channel, error);
}

void launch_release(void *prepared)
{
    struct launch_command *command = prepared;
    strvec_free(&command->argv);
    strvec_free(&command->env);
    free(command);
}
