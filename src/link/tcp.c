#include "link/tcp.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/duration.h"
#include "base/text.h"

enum {
    CONNECT_MS = 10000, /* the system's own limit is about two minutes */
    TICK_MS = 50,       /* so that Ctrl-C ends the attempt without a delay that one notices */
    FAREWELL_MS = 100,  /* for the server to close its side, which one that goes on never does */
};

struct address {
    const char *text;
    char *host;
    const char *port;
    atomic_bool cancelled;
};

static void *prepare(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error)
{
    (void)progress;
    const char *text = spec->words.len == 2 ? spec->words.at[1] : "", *colon = strrchr(text, ':');
    uint64_t port = 0;
    if (!colon || colon == text || !text_to_count(colon + 1, UINT16_MAX, &port) || !port) {
        error_put(error, STATUS_USAGE,
                  "%s: write `link tcp HOST:PORT` with a port from 1 to 65535, such as "
                  "`link tcp localhost:7000`",
                  spec->where);
        return NULL;
    }
    size_t brackets = text[0] == '[' && colon[-1] == ']';
    struct address *address = xcalloc(1, sizeof *address);
    address->text = text;
    address->host = xstrndup(text + brackets, (size_t)(colon - text) - 2 * brackets);
    address->port = colon + 1;
    return address;
}

/* Returns 0, or the reason as an errno. */
static int reach(int fd, const struct addrinfo *candidate, const atomic_bool *cancelled)
{
    if (connect(fd, candidate->ai_addr, candidate->ai_addrlen) == 0)
        return 0;
    if (errno != EINPROGRESS)
        return errno;
    int64_t deadline = duration_now_ms() + CONNECT_MS;
    while (poll(&(struct pollfd){fd, POLLOUT, 0}, 1, TICK_MS) <= 0)
        if (atomic_load(cancelled) || duration_now_ms() > deadline)
            return ETIMEDOUT;
    int code = 0;
    getsockopt(fd, SOL_SOCKET, SO_ERROR, &code, &(socklen_t){sizeof code});
    return code;
}

int tcp_dial(const char *host, const char *port, const atomic_bool *cancelled, const char **reason)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int code = getaddrinfo(host, port, &hints, &found), fd = -1;
    if (code) {
        *reason = gai_strerror(code);
        return -1;
    }
    for (const struct addrinfo *each = found; each && fd < 0; each = each->ai_next) {
        fd = descriptor_socket(each->ai_family);
        code = fd < 0 ? errno : reach(fd, each, cancelled);
        if (code && fd >= 0) {
            close(fd);
            fd = -1;
        }
    }
    freeaddrinfo(found);
    if (fd < 0)
        *reason = strerror(code);
    else
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return fd;
}

static bool connect_socket(void *prepared, size_t number, struct channel *channel,
                           struct error *error)
{
    (void)number;
    struct address *address = prepared;
    const char *reason = NULL;
    int fd = tcp_dial(address->host, address->port, &address->cancelled, &reason);
    if (fd < 0)
        return error_set(error, STATUS_LINK, "cannot connect to %s: %s (is a harness listening?)",
                         address->text, reason);
    *channel = (struct channel){fd, fd, -1, {-1, -1, -1, -1}, NULL};
    return true;
}

/* Closing with replies unread would reset the connection, which ends many a simple server. */
static int disconnect_socket(void *prepared, struct channel *channel, int grace_ms)
{
    (void)prepared;
    char unread[4096];
    int64_t deadline = duration_now_ms() + MIN(grace_ms, FAREWELL_MS);
    shutdown(channel->to, SHUT_WR);
    for (int64_t left; (left = deadline - duration_now_ms()) > 0;)
        if (poll(&(struct pollfd){channel->from, POLLIN, 0}, 1, (int)left) <= 0 ||
            read(channel->from, unread, sizeof unread) <= 0)
            break;
    close(channel->to);
    channel->to = channel->from = -1;
    return 0;
}

static void cancel(void *prepared)
{
    struct address *address = prepared;
    atomic_store(&address->cancelled, true);
}

static void release(void *prepared)
{
    struct address *address = prepared;
    free(address->host);
    free(address);
}

const struct link_kind link_tcp = {
    .name = "tcp",
    .prepare = prepare,
    .connect = connect_socket,
    .disconnect = disconnect_socket,
    .release = release,
    .cancel = cancel,
    .startup_ms = LAUNCH_QUICK_STARTUP_MS,
    .takes_turns = true,
};
