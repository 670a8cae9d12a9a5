#include "link/adb/shell.h"

#include "link/adb/agent.h"

enum {
    CLEAN_MS = 5000 /* short, since the device also cleans up by itself */
};

/* adbd hangs up on the shell's own process when adb or the cable goes, so the agent takes the
 * shell's place. A watcher that ignores the hang-up then removes the folder, however the agent has
 * ended. Before Android 7 a shell has one output, so the two are always joined. */
static char *write_script(const char *name, const char *class_name)
{
    /* A class's name may hold a $, but no quote. */
    return xasprintf("d=" AGENT_TMP "%s; cd $d || exit; "
                     "(trap '' HUP; while kill -0 $$; do sleep 1; done; rm -rf $d) "
                     "</dev/null >/dev/null 2>&1 & "
                     "export CLASSPATH=$d/harness.jar; "
                     "exec app_process / callstar.Shell '%s' %s $d 2>&1",
                     name, class_name, name);
}

bool shell_start(const struct bridge *bridge, const char *serial, const struct dex *dex,
                 const char *session, unsigned start, struct channel *channel, struct error *error)
{
    AUTO_FREE char *name = xasprintf("callstar-%s-%u", session, start),
                   *target = xasprintf(AGENT_TMP "%s/harness.jar", name),
                   *script = write_script(name, dex->class_name);
    return agent_push(bridge, serial, dex->jar, target, error) &&
           agent_start(bridge, serial, script, name, channel, error);
}

void shell_clean(const struct bridge *bridge, const char *serial, const char *session)
{
    AUTO_FREE char *script = xasprintf("rm -rf " AGENT_TMP "callstar-%s-*", session);
    CLEANUP(error_clear) struct error ignored = {0};
    bridge_run(bridge, serial, (const char *[]){"shell", script, NULL}, CLEAN_MS, NULL, &ignored);
}
