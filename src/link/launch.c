#include "link/launch.h"

bool launch_process(const struct proc_spec *spec, struct channel *channel, struct error *error)
{
    struct proc proc;
    if (!proc_start(&proc, spec, error))
        return false;
    *channel = (struct channel){.to = proc.in, .from = proc.out, .errors = proc.err, .proc = proc};
    return true;
}

int launch_end_process(void *launch, struct channel *channel, int grace_ms)
{
    (void)launch;
    channel->to = channel->from = channel->errors = -1;
    return proc_end(&channel->proc, grace_ms);
}
