#include "link/adb/app.h"

#include <string.h>

#include "base/strbuf.h"
#include "link/adb/agent.h"
#include "link/jvm/jdk.h"

#define REMOVED "removed "

/* Removes the package $p. Its files go once a package manager that answers no longer lists it. */
#define REMOVE_SCRIPT                                                                \
    "pm uninstall $p >/dev/null 2>&1; case $(pm list packages) in *package:$p*) ;; " \
    "*package:*) rm -f $p.apk $p.pid; echo " REMOVED "$p;; esac"

enum {
    INSTALL_MS = 300000, /* the device may ask its user */
    REMOVE_MS = 60000,   /* pm starts a virtual machine for each call on old releases */
};

/* Android 5 has no -g, and grants permissions without it. Some vendors forbid -g until a switch is
 * set, so it is given only where it is needed. */
bool app_install(const struct bridge *bridge, const char *serial, const struct apk *apk,
                 struct error *error)
{
    AUTO_FREE char *target = xasprintf(AGENT_TMP "%s.apk", apk->package);
    AUTO_FREE char *script = xasprintf(
        "echo $$ >" AGENT_TMP "%s.pid; g=; %spm install -r $g %s 2>&1; exit 0", apk->package,
        apk->permissions->len ? "[ $(getprop ro.build.version.sdk) -lt 23 ] || g=-g; " : "",
        target);
    CLEANUP(strbuf_free) struct strbuf said = {0};
    if (!agent_push(bridge, serial, apk->file, target, error))
        return false;
    bool ran = bridge_run(bridge, serial, (const char *[]){"shell", script, NULL}, INSTALL_MS,
                          &said, error);
    if (ran && strstr(strbuf_text(&said), "Success"))
        return true;
    AUTO_FREE char *reason = jdk_shorten(ran ? strbuf_text(&said) : error->message);
    return error_set(error, STATUS_LINK,
                     "%s does not install the app:\n%s\nUnlock it and look for a question on its "
                     "screen. If verification failed, switch off \"Verify apps over USB\" in the "
                     "developer options. Some devices also have a switch for installing over USB.",
                     serial, reason);
}

/* `am instrument` first stops the app, so one that hangs is no obstacle. With -w it prints what the
 * agent prints, and ends when the app does. Its pid tells other sessions that the app is in use. */
bool app_start(const struct bridge *bridge, const char *serial, const struct apk *apk,
               const char *class_name, unsigned start, struct channel *channel, struct error *error)
{
    AUTO_FREE char *name = xasprintf("%s-%u", apk->package, start);
    CLEANUP(strbuf_free) struct strbuf permissions = {0};
    VEC_FOREACH (permission, apk->permissions)
        strbuf_addf(&permissions, "%s%s", permissions.len ? "," : "-e permissions ", *permission);
    /* A class's name may hold a $, but no quote. */
    AUTO_FREE char *script =
        xasprintf("p=%s; echo $$ >" AGENT_TMP "$p.pid; exec am instrument -w -e harness '%s' "
                  "-e socket %s %s $p/" AAPT_INSTRUMENTATION " 2>&1",
                  apk->package, class_name, name, strbuf_text(&permissions));
    return agent_start(bridge, serial, script, name, channel, error);
}

bool app_remove(const struct bridge *bridge, const char *serial, const struct apk *apk)
{
    AUTO_FREE char *script =
        xasprintf("cd " AGENT_TMP " || exit; p=%s; " REMOVE_SCRIPT, apk->package);
    CLEANUP(strbuf_free) struct strbuf said = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    bridge_run(bridge, serial, (const char *[]){"shell", script, NULL}, REMOVE_MS, &said, &ignored);
    return strstr(strbuf_text(&said), REMOVED) != NULL;
}

bool app_remove_leftovers(const struct bridge *bridge, const char *serial,
                          const struct link_progress *progress, struct error *error)
{
    static const char script[] =
        "cd " AGENT_TMP " || exit; for f in " APP_PREFIX "*.apk; do p=${f%.apk}; "
        "case ${p#" APP_PREFIX "} in *[!0-9a-f]*) continue;; esac; "
        "kill -0 $(cat $p.pid 2>/dev/null) 2>/dev/null && continue; " REMOVE_SCRIPT "; done";
    CLEANUP(strvec_free)
    StrVec argv = bridge_command(bridge, serial, (const char *[]){"shell", script, NULL});
    CLEANUP(proc_job_free)
    struct proc_job job = {.spec = {.argv = argv.at}, .timeout_ms = REMOVE_MS};
    if (!jdk_run(&job, progress, NULL, error) && error->status == STATUS_INTERRUPTED)
        return false;
    error_clear(error);
    for (const char *at = strbuf_text(&job.out); (at = strstr(at, REMOVED APP_PREFIX));) {
        at += strlen(REMOVED);
        AUTO_FREE char *sentence =
            xasprintf("Removed the app %.*s, which an earlier session left on %s.",
                      (int)strcspn(at, "\r\n"), at, serial);
        progress->notice(progress->context, sentence);
    }
    return true;
}
