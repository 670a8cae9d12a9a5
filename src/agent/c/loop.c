#include "loop.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "callstar.h"
#include "wire.h"

enum {
    SLICE_MS = 2,             /* the longest that harness_poll() keeps the other handlers waiting */
    MOST_CALLBACKS = 100000,  /* so that a library that reports without end fills no memory */
    MOST_REPLY_BYTES = 58000, /* with an err's text, this still fits into a line of the protocol */
};

/* The polled descriptors: these, and then one for each handler. */
enum {
    FD_LINK,
    FD_WAKEUP,
    FD_HANDLERS,
};

struct handler {
    int fd;        /* -1 for a timer */
    double due_ms; /* of a descriptor, when it was first seen ready, or else INFINITY */
    void (*run)(void *data);
    void *data;
};

struct callback {
    struct callstar_line line; /* without the word `callback` */
    unsigned long callins;     /* how many had begun when it came */
    bool is_inline;
    bool is_listed; /* in the reply to a callin */
    struct callback *next;
};

static struct handler *handlers;
static size_t handler_count;
static struct pollfd *fds;

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static struct callback *oldest, **queue_end = &oldest;
static size_t queued;
static int wakeup_pipe[2]; /* by which another thread's report ends the sleep */

static pid_t process;
static _Thread_local bool on_main_thread, in_callin;

/* The queue's lock guards these too. */
static unsigned long callins_begun;
static struct callstar_line armed_callback;
static struct callstar_call armed_call;
static struct callback *unfinished; /* the one inside which that call is running */

static bool harness_polls = true; /* until the definition below is called */

/* A harness's own definition replaces this. */
__attribute__((weak)) void harness_poll(int ms)
{
    (void)ms;
    harness_polls = false;
}

static double now_ms(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

void callstar_loop_open(void)
{
    process = getpid();
    on_main_thread = true;
    if (pipe(wakeup_pipe) != 0)
        callstar_fail("cannot make a pipe: %s", strerror(errno));
    for (int i = 0; i < 2; i++) {
        fcntl(wakeup_pipe[i], F_SETFD, FD_CLOEXEC);
        fcntl(wakeup_pipe[i], F_SETFL, O_NONBLOCK);
    }
}

static void wake(void)
{
    while (write(wakeup_pipe[1], "", 1) < 0 && errno == EINTR)
        continue;
}

static void reenter(struct callback *callback, const struct callstar_call *call)
{
    struct callstar_line reply = call->make(call);
    pthread_mutex_lock(&queue_lock);
    callstar_wire_add(&callback->line, " @reentry=", reply.text);
    unfinished = NULL;
    pthread_mutex_unlock(&queue_lock);
    free(reply.text);
}

static bool is_reentering(void)
{
    pthread_mutex_lock(&queue_lock);
    bool running = unfinished;
    pthread_mutex_unlock(&queue_lock);
    return running;
}

void callstar_loop_arm(const char *callback, struct callstar_call call)
{
    pthread_mutex_lock(&queue_lock);
    armed_callback.len = 0;
    callstar_wire_add(&armed_callback, callback, "");
    armed_call = call;
    pthread_mutex_unlock(&queue_lock);
}

void callstar_loop_disarm(void)
{
    callstar_loop_arm("", (struct callstar_call){0});
    while (is_reentering())
        poll(NULL, 0, SLICE_MS);
}

void callstar_report_with(const char *const *strings, size_t count)
{
    int errno_before = errno;
    if (!count || !strings[0] || !strings[0][0])
        callstar_fail("callstar_report() needs a name");
    if (process && getpid() != process)
        callstar_fail("a child process reported %s, but only the harness's own process can; let it "
                      "write to a pipe that the harness watches",
                      strings[0]);
    struct callback *callback = callstar_wire_resize(NULL, sizeof *callback);
    *callback = (struct callback){.is_inline = in_callin};
    callstar_wire_add(&callback->line, "", strings[0]);
    size_t name_len = callback->line.len;
    callstar_wire_add_pairs(&callback->line, strings + 1, count - 1);
    callstar_wire_add(&callback->line, on_main_thread ? "" : " @thread=1", "");

    pthread_mutex_lock(&queue_lock);
    callback->callins = callins_begun;
    *queue_end = callback;
    queue_end = &callback->next;
    size_t waiting = ++queued;
    struct callstar_call call = {0};
    if (!unfinished && armed_callback.len == name_len &&
        memcmp(armed_callback.text, callback->line.text, name_len) == 0) {
        call = armed_call;
        armed_callback.len = 0;
        unfinished = callback;
    }
    pthread_mutex_unlock(&queue_lock);
    if (waiting > MOST_CALLBACKS)
        callstar_fail("more than %d callbacks are waiting, such as %s", MOST_CALLBACKS, strings[0]);
    if (call.make)
        reenter(callback, &call);
    if (waiting == 1)
        wake();
    errno = errno_before;
}

void callstar_loop_begin_callin(void)
{
    pthread_mutex_lock(&queue_lock);
    callins_begun++;
    pthread_mutex_unlock(&queue_lock);
    in_callin = true;
}

void callstar_loop_end_callin(struct callstar_line *reply)
{
    in_callin = false;
    pthread_mutex_lock(&queue_lock);
    for (struct callback *callback = oldest; callback; callback = callback->next) {
        bool came_before = callback->callins < callins_begun;
        if (callback->is_listed || (!came_before && !callback->is_inline))
            continue;
        const char *key = came_before ? " @before=" : " @inline=";
        size_t len = reply->len;
        callstar_wire_add(reply, key, callback->line.text);
        if (reply->len > MOST_REPLY_BYTES) {
            reply->text[reply->len = len] = '\0';
            break;
        }
        callstar_wire_add(&callback->line, key, "1");
        callback->is_listed = true;
    }
    pthread_mutex_unlock(&queue_lock);
}

static bool has_callback(void)
{
    pthread_mutex_lock(&queue_lock);
    bool any = oldest;
    pthread_mutex_unlock(&queue_lock);
    return any;
}

static bool take_callback(struct callstar_line *line)
{
    pthread_mutex_lock(&queue_lock);
    struct callback *callback = oldest == unfinished ? NULL : oldest;
    if (callback) {
        oldest = callback->next;
        if (!--queued)
            queue_end = &oldest;
    }
    pthread_mutex_unlock(&queue_lock);
    if (!callback)
        return false;
    *line = callback->line;
    free(callback);
    return true;
}

static void add_handler(struct handler handler)
{
    handlers = callstar_wire_resize(handlers, (handler_count + 1) * sizeof *handlers);
    handlers[handler_count++] = handler;
}

static struct handler remove_handler(size_t index)
{
    struct handler handler = handlers[index];
    memmove(handlers + index, handlers + index + 1, (--handler_count - index) * sizeof *handlers);
    return handler;
}

void callstar_unwatch(int fd)
{
    for (size_t i = handler_count; fd >= 0 && i-- > 0;)
        if (handlers[i].fd == fd)
            remove_handler(i);
}

void callstar_watch(int fd, void (*on_readable)(void *data), void *data)
{
    if (fd < 0)
        callstar_fail("callstar_watch() was given the descriptor %d (%s)", fd, strerror(errno));
    callstar_unwatch(fd);
    add_handler((struct handler){fd, INFINITY, on_readable, data});
}

void callstar_after(int ms, void (*on_time)(void *data), void *data)
{
    add_handler((struct handler){-1, now_ms() + ms, on_time, data});
}

void callstar_loop_clear(void)
{
    handler_count = 0;
    for (struct callstar_line line; take_callback(&line);)
        free(line.text);
}

/* The handler that has been due for longest, so that a busy one starves no other; or none. */
static size_t next_handler(void)
{
    size_t best = handler_count;
    double now = now_ms();
    for (size_t i = 0; i < handler_count; i++) {
        struct handler *handler = &handlers[i];
        if (handler->fd >= 0 && !fds[FD_HANDLERS + i].revents)
            handler->due_ms = INFINITY;
        else if (handler->fd >= 0 && handler->due_ms > now)
            handler->due_ms = now;
        if (handler->due_ms <= now &&
            (best == handler_count || handler->due_ms < handlers[best].due_ms))
            best = i;
    }
    return best;
}

/* Runs one handler, or else sleeps. Returns false if callstar has hung up. */
static bool turn(int ms)
{
    fds = callstar_wire_resize(fds, (FD_HANDLERS + handler_count) * sizeof *fds);
    fds[FD_LINK] = (struct pollfd){callstar_wire_input(), 0, 0};
    fds[FD_WAKEUP] = (struct pollfd){wakeup_pipe[0], POLLIN, 0};
    for (size_t i = 0; i < handler_count; i++) {
        fds[FD_HANDLERS + i] = (struct pollfd){handlers[i].fd, POLLIN, 0};
        if (handlers[i].fd < 0 && handlers[i].due_ms <= now_ms())
            ms = 0;
    }
    poll(fds, FD_HANDLERS + handler_count, harness_polls ? 0 : ms);
    char bytes[64];
    while (fds[FD_WAKEUP].revents && read(wakeup_pipe[0], bytes, sizeof bytes) > 0)
        continue;

    size_t index = next_handler();
    if (index < handler_count) {
        bool closed = fds[FD_HANDLERS + index].revents & POLLNVAL;
        struct handler handler = remove_handler(index);
        if (handler.fd >= 0 && !closed)
            callstar_watch(handler.fd, handler.run, handler.data);
        if (!closed)
            handler.run(handler.data);
        if (harness_polls && !has_callback())
            harness_poll(0);
    } else if (harness_polls) {
        harness_poll(ms);
    }
    return !fds[FD_LINK].revents;
}

/* A turn counts for at most twice its slice, so that a machine which is too busy to run this
 * process does not use up the timeout. The clock on the wall still sets a limit. */
bool callstar_loop_wait(long timeout_ms)
{
    struct callstar_line line;
    double spent_ms = 0, began_ms = now_ms(), limit_ms = 2 * (double)timeout_ms + 1000;
    for (bool over = false; !take_callback(&line);) {
        if (over) {
            callstar_wire_say("quiet", "");
            return true;
        }
        double before_ms = now_ms();
        over =
            (spent_ms >= (double)timeout_ms || before_ms - began_ms > limit_ms) && !is_reentering();
        if (!turn(over ? 0 : SLICE_MS))
            return false;
        double took_ms = now_ms() - before_ms;
        spent_ms += took_ms < 2 * SLICE_MS ? took_ms : 2 * SLICE_MS;
    }
    struct callstar_line reply = {0};
    callstar_wire_add(&reply, "callback ", "");
    callstar_wire_add(&reply, line.text, "");
    callstar_wire_add(&reply, " @ms=", callstar_number(now_ms() - began_ms));
    callstar_wire_send(&reply);
    free(line.text);
    return true;
}
