#include "link/adb/shell.h"

#include <inttypes.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/hash.h"
#include "base/strbuf.h"

#define TMP "/data/local/tmp/"

enum {
    PUSH_MS = 120000,
    START_MS = 120000,
    CLEAN_MS = 5000,
    RETRY_MS = 50,
    MOST_QUOTED_BYTES = 2000,
};

char *shell_new_session(void)
{
    uint64_t number;
    if (getentropy(&number, sizeof number) != 0)
        number = hash_mix(hash_pair((uint32_t)getpid(), (uint32_t)duration_now_ms()));
    return xasprintf("callstar-%016" PRIx64, number);
}

static bool push(const struct bridge *bridge, const char *serial, const struct dex *dex,
                 const char *name, struct error *error)
{
    AUTO_FREE char *target = xasprintf(TMP "%s/harness.jar", name);
    bool ok = bridge_run(bridge, serial, (const char *[]){"push", dex->jar, target, NULL}, PUSH_MS,
                         error);
    if (!ok)
        error_put(error, STATUS_LINK,
                  "cannot copy the harness to " TMP " on %s; is its storage full?\n%s", serial,
                  error->message);
    return ok;
}

/* adbd hangs up on the shell's own process when adb or the cable goes, so the agent takes the
 * shell's place. A watcher that ignores the hang-up then removes the folder, however the agent has
 * ended. Before Android 7 a shell has one output, so the two are always joined. */
static char *write_script(const char *name, const char *class_name)
{
    /* A class's name may hold a $, but no quote. */
    return xasprintf("d=" TMP "%s; cd $d || exit; "
                     "(trap '' HUP; while kill -0 $$; do sleep 1; done; rm -rf $d) "
                     "</dev/null >/dev/null 2>&1 & "
                     "export CLASSPATH=$d/harness.jar; "
                     "exec app_process / callstar.Shell '%s' %s $d 2>&1",
                     name, class_name, name);
}

static void read_rest(int fd, struct strbuf *text)
{
    char block[MOST_QUOTED_BYTES];
    ssize_t got = read(fd, block, sizeof block);
    for (ssize_t i = 0; i < got; i++) {
        if (block[i] != '\r')
            strbuf_addc(text, block[i]);
    }
}

static bool explain_end(const char *serial, struct proc *proc, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf said = {0};
    read_rest(proc->out, &said);
    read_rest(proc->err, &said);
    while (said.len && said.at[said.len - 1] == '\n')
        strbuf_truncate(&said, said.len - 1);
    error_put(error, STATUS_LINK,
              "the agent ended as it started on %s, which needs Android 5 or later.\n"
              "`adb -s %s logcat -d` may say why.%s%s",
              serial, serial, said.len ? " Its output:\n" : "", strbuf_text(&said));
    return false;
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

bool shell_start(const struct bridge *bridge, const char *serial, const struct dex *dex,
                 const char *session, unsigned start, struct channel *channel, struct error *error)
{
    AUTO_FREE char *name = xasprintf("%s-%u", session, start),
                   *script = write_script(name, dex->class_name);
    CLEANUP(strvec_free)
    StrVec argv = bridge_command(bridge, serial, (const char *[]){"shell", script, NULL});
    bool ok = push(bridge, serial, dex, name, error) &&
              proc_start(&channel->proc, &(struct proc_spec){.argv = argv.at}, error);
    if (ok && !await_socket(bridge, serial, name, channel, error)) {
        proc_end(&channel->proc, 0);
        ok = false;
    }
    return ok;
}

void shell_clean(const struct bridge *bridge, const char *serial, const char *session)
{
    AUTO_FREE char *script = xasprintf("rm -rf " TMP "%s-*", session);
    CLEANUP(error_clear) struct error ignored = {0};
    bridge_run(bridge, serial, (const char *[]){"shell", script, NULL}, CLEAN_MS, &ignored);
}
