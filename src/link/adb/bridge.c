#include "link/adb/bridge.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "link/adb/sdk.h"
#include "link/jvm/jdk.h"
#include "link/tcp.h"

enum {
    ANSWER_MS = 10000, /* the server answers at once, so this is for a slow tunnel */
    TICK_MS = 50,      /* how soon a cancellation is noticed */
    START_MS = 60000,  /* a new server first makes its key and looks for devices */
};

static const char *variable(const char *name, const char *otherwise)
{
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

/* PORT, HOST:PORT or [IPV6]:PORT. */
static bool split_address(struct bridge *bridge, const char *address)
{
    const char *colon = strrchr(address, ':');
    size_t len = colon ? (size_t)(colon - address) : 0;
    size_t bracket = len > 2 && address[0] == '[' && address[len - 1] == ']';
    bridge->host = len ? xstrndup(address + bracket, len - 2 * bracket) : xstrdup("localhost");
    bridge->port = xstrdup(colon ? colon + 1 : address);
    uint64_t port;
    return text_to_count(bridge->port, UINT16_MAX, &port) && port;
}

/* The environment variables have the same precedence as in adb. */
static bool find_server(struct bridge *bridge, const char *address, struct error *error)
{
    if (address)
        return split_address(bridge, address) ||
               error_set(error, STATUS_USAGE, "write --server HOST:PORT, not --server %s", address);
    const char *socket = variable("ADB_SERVER_SOCKET", NULL);
    if (socket)
        return (text_starts_with(socket, "tcp:") && split_address(bridge, socket + 4)) ||
               error_set(error, STATUS_USAGE,
                         "ADB_SERVER_SOCKET is %s, and callstar needs tcp:HOST:PORT", socket);
    bridge->host = xstrdup(variable("ANDROID_ADB_SERVER_ADDRESS", "localhost"));
    bridge->port = xstrdup(variable("ANDROID_ADB_SERVER_PORT", "5037"));
    return true;
}

static int dial(const struct bridge *bridge, struct error *error)
{
    const char *reason = NULL;
    int fd = tcp_dial(bridge->host, bridge->port, &bridge->cancelled, &reason);
    if (fd < 0)
        error_put(error, STATUS_LINK, "no adb server answers at %s:%s: %s", bridge->host,
                  bridge->port, reason);
    return fd;
}

static bool receive(const struct bridge *bridge, int fd, char *bytes, size_t len)
{
    int64_t deadline = duration_now_ms() + ANSWER_MS;
    for (size_t have = 0; have < len;) {
        if (atomic_load(&bridge->cancelled) || duration_now_ms() > deadline)
            return false;
        if (poll(&(struct pollfd){fd, POLLIN, 0}, 1, TICK_MS) <= 0)
            continue;
        ssize_t got = recv(fd, bytes + have, len - have, 0);
        if (got <= 0)
            return false;
        have += (size_t)got;
    }
    return true;
}

/* Four hex digits, then that many bytes. */
static char *receive_text(const struct bridge *bridge, int fd)
{
    char digits[5] = "";
    if (!receive(bridge, fd, digits, 4) || strspn(digits, "0123456789abcdefABCDEF") != 4)
        return NULL;
    size_t len = strtoul(digits, NULL, 16);
    char *text = xcalloc(len + 1, 1);
    if (receive(bridge, fd, text, len))
        return text;
    free(text);
    return NULL;
}

static bool is_no_server(const struct bridge *bridge, struct error *error)
{
    return error_set(error, STATUS_LINK, "%s:%s does not answer as an adb server does",
                     bridge->host, bridge->port);
}

static bool ask(const struct bridge *bridge, int fd, const char *service, const char *argument,
                struct error *error)
{
    AUTO_FREE char *request =
        xasprintf("%04zx%s%s", strlen(service) + strlen(argument), service, argument);
    char status[5] = "";
    if (send(fd, request, strlen(request), MSG_NOSIGNAL) > 0)
        receive(bridge, fd, status, 4);
    if (strcmp(status, "OKAY") == 0)
        return true;
    AUTO_FREE char *reason = strcmp(status, "FAIL") == 0 ? receive_text(bridge, fd) : NULL;
    return reason ? error_set(error, STATUS_LINK, "adb says: %s", reason)
                  : is_no_server(bridge, error);
}

char *bridge_devices(const struct bridge *bridge, struct error *error)
{
    int fd = dial(bridge, error);
    if (fd < 0)
        return NULL;
    char *list = NULL;
    if (ask(bridge, fd, "host:devices", "", error)) {
        list = receive_text(bridge, fd);
        if (!list)
            is_no_server(bridge, error);
    }
    close(fd);
    return list;
}

int bridge_connect(const struct bridge *bridge, const char *serial, const char *name,
                   struct error *error)
{
    int fd = dial(bridge, error);
    if (fd < 0)
        return -1;
    if (!ask(bridge, fd, "host:transport:", serial, error) ||
        !ask(bridge, fd, "localabstract:", name, error)) {
        close(fd);
        return -1;
    }
    return fd;
}

StrVec bridge_command(const struct bridge *bridge, const char *serial, const char *const *words)
{
    StrVec argv = {0};
    strvec_extend(&argv, &bridge->client);
    if (serial)
        LAUNCH_ADD(&argv, "-s", serial);
    launch_add_words(&argv, words);
    return argv;
}

static bool goes_on(void *context, const struct proc_job *job)
{
    const struct bridge *bridge = context;
    (void)job;
    return !atomic_load(&bridge->cancelled);
}

bool bridge_run(const struct bridge *bridge, const char *serial, const char *const *words,
                int timeout_ms, struct strbuf *output, struct error *error)
{
    CLEANUP(strvec_free) StrVec argv = bridge_command(bridge, serial, words);
    CLEANUP(proc_job_free)
    struct proc_job job = {.spec = {.argv = argv.at},
                           .timeout_ms = timeout_ms,
                           .tick = goes_on,
                           .context = (void *)bridge};
    bool ok = proc_run(&job, error);
    if (output)
        strbuf_add(output, strbuf_text(&job.out));
    if (!ok) {
        error->status = STATUS_LINK;
    } else if (job.exit_code != 0) {
        /* `adb push` complains on its standard output. */
        const char *said = strbuf_text(job.err.len ? &job.err : &job.out);
        ok = error_set(error, STATUS_LINK, "%.*s", (int)strcspn(said, "\n"), said);
    }
    return ok;
}

static bool start_server(const struct bridge *bridge, const struct link_progress *progress,
                         struct error *error)
{
    CLEANUP(strvec_free)
    StrVec argv = bridge_command(bridge, NULL, (const char *[]){"start-server", NULL});
    struct jdk_tool tool = {&argv, "starting the adb server", .timeout_ms = START_MS,
                            .failure = "the adb server does not start"};
    return jdk_run_tool(&tool, progress, error);
}

bool bridge_open(struct bridge *bridge, const char *address, const struct link_progress *progress,
                 struct error *error)
{
    char *adb = find_server(bridge, address, error) ? sdk_adb(error) : NULL;
    if (!adb)
        return false;
    strvec_take(&bridge->client, adb);
    if (address) {
        strvec_push(&bridge->client, "-L");
        strvec_take(&bridge->client, xasprintf("tcp:%s", address));
    }
    int fd = dial(bridge, error);
    if (fd >= 0) {
        close(fd);
        return true;
    }
    /* A server that the user names is not ours to start: a tunnel to it may be down. */
    if (address || strcmp(bridge->host, "localhost") != 0)
        return error_set(error, STATUS_LINK,
                         "%s\nRun `adb start-server` there, and check the way to its port.",
                         error->message);
    error_clear(error);
    return start_server(bridge, progress, error);
}

void bridge_close(struct bridge *bridge)
{
    strvec_free(&bridge->client);
    free(bridge->host);
    free(bridge->port);
}
