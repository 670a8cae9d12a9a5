#include "link/adb/agent.h"

#include <inttypes.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/hash.h"
#include "link/jvm/jdk.h"

enum {
    PUSH_MS = 120000,         /* tens of megabytes over a slow wireless link */
    START_MS = 120000,        /* an old phone compiles the dex before it runs it */
    CLEAN_MS = 5000,          /* short, since the device also cleans up by itself */
    RETRY_MS = 50,            /* between two tries at the socket */
    MOST_QUOTED_BYTES = 2000, /* a screenful */
};

char *agent_new_session(void)
{
    uint64_t number;
    if (getentropy(&number, sizeof number) != 0)
        number = hash_mix(hash_pair((uint32_t)getpid(), (uint32_t)duration_now_ms()));
    return xasprintf("%016" PRIx64, number);
}

bool agent_push(const struct bridge *bridge, const char *serial, const char *file,
                const char *target, struct error *error)
{
    return bridge_run(bridge, serial, (const char *[]){"push", file, target, NULL}, PUSH_MS, NULL,
                      error) ||
           error_set(error, STATUS_LINK,
                     "cannot copy the harness to " AGENT_TMP " on %s; is its storage full?\n%s",
                     serial, error->message);
}

static bool explain_end(const char *serial, struct proc *proc, struct error *error)
{
    char out[MOST_QUOTED_BYTES], err[MOST_QUOTED_BYTES];
    int out_len = (int)read(proc->out, out, sizeof out);
    int err_len = (int)read(proc->err, err, sizeof err);
    AUTO_FREE char *both = xasprintf("%.*s%.*s", MAX(out_len, 0), out, MAX(err_len, 0), err);
    AUTO_FREE char *said = jdk_shorten(both);
    return error_set(error, STATUS_LINK,
                     "the agent ended as it started on %s, which needs Android 5 or later.\n"
                     "`adb -s %s logcat -d` may say why.%s%s",
                     serial, serial, *said ? " Its output:\n" : "", said);
}

/* What the agent prints meanwhile stays in the pipe, for the pool. */
static bool await_socket(const struct bridge *bridge, const char *serial, const char *name,
                         struct channel *channel, struct error *error)
{
    int64_t deadline = duration_now_ms() + START_MS;
    while ((channel->to = bridge_connect(bridge, serial, name, error)) < 0) {
        struct pollfd end = {channel->proc.out, 0, 0};
        if (poll(&end, 1, RETRY_MS) > 0)
            return explain_end(serial, &channel->proc, error);
        if (atomic_load(&bridge->cancelled) || duration_now_ms() > deadline)
            return error_set(
                error, STATUS_LINK,
                "the agent on %s did not open its socket within %s; restart the device", serial,
                duration_format(START_MS).text);
    }
    error_clear(error);
    channel->from = channel->to;
    channel->errors = channel->proc.out;
    return true;
}

bool agent_start(const struct bridge *bridge, const char *serial, const char *script,
                 const char *name, struct channel *channel, struct error *error)
{
    CLEANUP(strvec_free)
    StrVec argv = bridge_command(bridge, serial, (const char *[]){"shell", script, NULL});
    if (!proc_start(&channel->proc, &(struct proc_spec){.argv = argv.at}, error))
        return false;
    if (await_socket(bridge, serial, name, channel, error))
        return true;
    proc_end(&channel->proc, 0);
    return false;
}

/* adbd hangs up on the shell's own process when adb or the cable goes, so the agent takes the
 * shell's place. A watcher that ignores the hang-up then removes the folder, however the agent has
 * ended. Before Android 7 a shell has one output, so the two are always joined. */
bool agent_start_as_shell(const struct bridge *bridge, const char *serial, const struct dex *dex,
                          const char *session, unsigned start, struct channel *channel,
                          struct error *error)
{
    AUTO_FREE char *name = xasprintf("callstar-%s-%u", session, start),
                   *target = xasprintf(AGENT_TMP "%s/harness.jar", name);
    /* A class's name may hold a $, but no quote. */
    AUTO_FREE char *script =
        xasprintf("d=" AGENT_TMP "%s; cd $d || exit; "
                  "(trap '' HUP; while kill -0 $$; do sleep 1; done; rm -rf $d) "
                  "</dev/null >/dev/null 2>&1 & "
                  "export CLASSPATH=$d/harness.jar; "
                  "exec app_process / callstar.Shell '%s' %s $d 2>&1",
                  name, dex->class_name, name);
    return agent_push(bridge, serial, dex->jar, target, error) &&
           agent_start(bridge, serial, script, name, channel, error);
}

void agent_remove_files(const struct bridge *bridge, const char *serial, const char *session)
{
    AUTO_FREE char *script = xasprintf("rm -rf " AGENT_TMP "callstar-%s-*", session);
    CLEANUP(error_clear) struct error ignored = {0};
    bridge_run(bridge, serial, (const char *[]){"shell", script, NULL}, CLEAN_MS, NULL, &ignored);
}
