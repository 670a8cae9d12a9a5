#include "link/adb/adb.h"

#include <string.h>
#include <unistd.h>

#include "base/strbuf.h"
#include "link/adb/agent.h"
#include "link/adb/app.h"
#include "link/adb/devices.h"
#include "link/jvm/harness.h"

#define USAGE "`link adb FILE.java [SERIAL...]` or `link adb --app PACKAGE [SERIAL...]`"
#define PACKAGE_BYTES "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._"

enum {
    MOST_PACKAGE_BYTES = 98 /* with its prefix, the longest name that a socket can have */
};

/* What callstar has done on one device. */
struct device_use {
    unsigned starts;
    bool installed;
};

struct adb {
    const char *app, *server; /* the options, or NULL */
    StrVec serials;           /* one for each harness */
    struct bridge bridge;
    /* These are for a harness that callstar starts itself. */
    struct dex dex;
    const StrVec *permissions; /* of callstar's own app; NULL for the shell user */
    struct apk apk;
    char *session;
    struct device_use *uses; /* one for each serial */
    struct link_progress progress;
};

static bool read_line(struct adb *adb, const StrVec *words, struct error *error)
{
    bool has_file = words->len > 1 && words->at[1][0] != '-';
    for (size_t i = has_file ? 2 : 1; i < words->len; i++) {
        const char *word = words->at[i];
        bool is_app = strcmp(word, "--app") == 0, is_server = strcmp(word, "--server") == 0;
        if ((is_app || is_server) && i + 1 == words->len)
            return error_set(error, STATUS_USAGE, "%s needs a value", word);
        if (is_app)
            adb->app = words->at[++i];
        else if (is_server)
            adb->server = words->at[++i];
        else if (word[0] == '-')
            return error_set(error, STATUS_USAGE,
                             "`link adb` has the options --app and --server, and no %s", word);
        else
            strvec_push(&adb->serials, word);
    }
    if (has_file == (adb->app != NULL))
        return error_set(error, STATUS_USAGE, "write " USAGE);
    size_t len = adb->app ? strspn(adb->app, PACKAGE_BYTES) : 0;
    if (adb->app && (!len || adb->app[len] || len > MOST_PACKAGE_BYTES))
        return error_set(error, STATUS_USAGE,
                         "--app takes an app's package, such as com.example.app, and not %s",
                         adb->app);
    return true;
}

static bool check_clock(const struct link_spec *spec, struct error *error)
{
    return !spec->clock || error_set(error, STATUS_USAGE,
                                     "time is real on a device: take the `clock virtual` line out "
                                     "of the purpose, or use `link android`");
}

static void clean(const struct adb *adb, const char *serial)
{
    if (!adb->permissions) {
        agent_remove_files(&adb->bridge, serial, adb->session);
    } else if (!app_remove(&adb->bridge, serial, &adb->apk)) {
        AUTO_FREE char *sentence = xasprintf(
            "The app %s may still be on %s. The next session there removes it, as does `adb "
            "uninstall %s`.",
            adb->apk.package, serial, adb->apk.package);
        adb->progress.notice(adb->progress.context, sentence);
    }
}

static void release(void *prepared)
{
    struct adb *adb = prepared;
    atomic_store(&adb->bridge.cancelled, false);
    for (size_t number = 0; adb->uses && number < adb->serials.len; number++) {
        if (adb->uses[number].starts)
            clean(adb, adb->serials.at[number]);
    }
    free(adb->uses);
    free(adb->session);
    apk_free(&adb->apk);
    dex_free(&adb->dex);
    bridge_close(&adb->bridge);
    strvec_free(&adb->serials);
    free(adb);
}

static void announce_app(const struct adb *adb)
{
    CLEANUP(strbuf_free) struct strbuf serials = {0}, permissions = {0};
    VEC_FOREACH (serial, &adb->serials)
        strbuf_join(&serials, ", ", *serial);
    VEC_FOREACH (permission, adb->permissions)
        strbuf_join(&permissions, ", ", *permission);
    AUTO_FREE char *sentence =
        xasprintf("Installing the app %s on %s until the session ends, with %s.", adb->apk.package,
                  strbuf_text(&serials), permissions.len ? permissions.at : "no permissions");
    adb->progress.notice(adb->progress.context, sentence);
}

static bool prepare_harness(struct adb *adb, const struct link_spec *spec, struct error *error)
{
    adb->session = agent_new_session();
    adb->permissions = spec->app;
    AUTO_FREE char *package = xasprintf(APP_PREFIX "%s", adb->session);
    struct aapt_manifest manifest = {package, spec->app, 0};
    VEC_FOREACH (serial, &adb->serials) {
        if (!app_remove_leftovers(&adb->bridge, *serial, &adb->progress, error))
            return false;
        if (spec->app)
            manifest.device_api = MAX(manifest.device_api, devices_api(&adb->bridge, *serial));
    }
    if (!dex_build(&adb->dex, spec, &adb->progress, error))
        return false;
    if (!spec->app)
        return true;
    if (!apk_build(&adb->apk, &manifest, &adb->dex, &adb->progress, error))
        return false;
    announce_app(adb);
    return true;
}

static void *prepare(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error)
{
    struct adb *adb = xcalloc(1, sizeof *adb);
    adb->progress = *progress;
    bool ok = read_line(adb, &spec->words, error) && check_clock(spec, error);
    if (ok && !adb->app && !harness_check_source(spec, error)) {
        release(adb);
        return NULL;
    }
    /* The devices are checked before the slow build, so that a missing one is reported at once. */
    if (!ok || !bridge_open(&adb->bridge, adb->server, progress, error) ||
        !devices_choose(&adb->bridge, &adb->serials, error) ||
        (!adb->app && !prepare_harness(adb, spec, error))) {
        if (error->status != STATUS_INTERRUPTED)
            error_put(error, error->status, "%s: %s", spec->where, error->message);
        release(adb);
        return NULL;
    }
    adb->uses = xcalloc(adb->serials.len, sizeof *adb->uses);
    return adb;
}

static size_t harness_count(const void *prepared)
{
    const struct adb *adb = prepared;
    return adb->serials.len;
}

static bool lost(void *prepared, size_t number, struct error *error)
{
    const struct adb *adb = prepared;
    return !devices_check(&adb->bridge, adb->serials.at[number], error);
}

static bool join_app(const struct adb *adb, const char *serial, struct channel *channel,
                     struct error *error)
{
    AUTO_FREE char *name = xasprintf("callstar.%s", adb->app);
    channel->to = channel->from = bridge_connect(&adb->bridge, serial, name, error);
    return channel->to >= 0 ||
           error_set(error, STATUS_LINK,
                     "%s offers no harness on %s: start the app or its test, which must call "
                     "callstar.Device.start() or serve(). See callstar-device(7).",
                     adb->app, serial);
}

static bool start_harness(struct adb *adb, size_t number, struct channel *channel,
                          struct error *error)
{
    const char *serial = adb->serials.at[number];
    struct device_use *use = &adb->uses[number];
    use->starts++;
    if (!adb->permissions)
        return agent_start_as_shell(&adb->bridge, serial, &adb->dex, adb->session, use->starts,
                                    channel, error);
    /* An app that does not start may have been removed, so the next try installs it again. */
    use->installed = (use->installed || app_install(&adb->bridge, serial, &adb->apk, error)) &&
                     app_start(&adb->bridge, serial, &adb->apk, adb->dex.class_name, use->starts,
                               channel, error);
    return use->installed;
}

static bool start(void *prepared, size_t number, struct channel *channel, struct error *error)
{
    struct adb *adb = prepared;
    const char *serial = adb->serials.at[number];
    *channel = (struct channel){-1, -1, -1, {-1, -1, -1, -1}, NULL};
    if (lost(adb, number, error))
        return false;
    if (adb->app ? join_app(adb, serial, channel, error)
                 : start_harness(adb, number, channel, error))
        return true;
    /* If the device has gone meanwhile, that is the better message. */
    lost(adb, number, error);
    return false;
}

static int stop(void *prepared, struct channel *channel, int grace_ms)
{
    (void)prepared;
    close(channel->to);
    channel->to = channel->from = channel->errors = -1;
    return proc_end(&channel->proc, grace_ms);
}

static void cancel(void *prepared)
{
    struct adb *adb = prepared;
    atomic_store(&adb->bridge.cancelled, true);
}

const struct link_kind link_adb = {
    .name = "adb",
    .prepare = prepare,
    .harness_count = harness_count,
    .connect = start,
    .disconnect = stop,
    .lost = lost,
    .release = release,
    .cancel = cancel,
};
