#include "pool/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/percent.h"
#include "base/text.h"
#include "link/model.h"
#include "link/simulator.h"

enum {
    EXIT_CHECK_MS = 250, /* rare enough to cost nothing, and far below any patience */
    LINGER_MS = 20,      /* a surplus reply is written right after the one before it */
    WATCHED_RUNS = 20, /* after a surplus reply, to catch the next before it passes for an answer */
    /* The time that a harness gets to exit. An idle one may have a teardown to make, but a busy one
     * is not reading, and the user is waiting. */
    IDLE_GRACE_MS = 1000,
    BUSY_GRACE_MS = 200,
};

/* The indexes of a worker's WORKER_FDS descriptors. */
enum {
    FROM,
    ERRORS,
    TO,
};

bool worker_is_simulated(const struct worker *worker)
{
    return worker->link->kind == &link_model;
}

bool worker_has_greeted(const struct worker *worker)
{
    return worker->state == WORKER_TALKING && worker->protocol.stage != STAGE_GREETING;
}

bool worker_is_idle(const struct worker *worker)
{
    return worker->state == WORKER_TALKING && worker->protocol.stage == STAGE_IDLE;
}

bool worker_can_send_ahead(const struct worker *worker)
{
    return worker->state == WORKER_TALKING && !worker->watched_runs &&
           protocol_state_can_send_ahead(&worker->protocol);
}

bool worker_is_stopped(const struct worker *worker)
{
    return worker->state == WORKER_EMPTY && worker->deadline == WORKER_NEVER;
}

void worker_start_at(struct worker *worker, int64_t when)
{
    if (worker->state == WORKER_EMPTY)
        worker->deadline = when;
}

static void connect_job(void *context)
{
    struct worker *worker = context;
    worker->channel = (struct channel){-1, -1, -1, {-1, -1, -1, -1}, NULL};
    worker->connected = worker->link->kind->connect(worker->link->prepared, worker->number,
                                                    &worker->channel, &worker->fault.error);
    worker->local = worker->connected && worker->channel.proc.pid > 0;
}

static void disconnect_job(void *context)
{
    struct worker *worker = context;
    worker->link->kind->disconnect(worker->link->prepared, &worker->channel, worker->grace_ms);
}

static void explain_death(struct worker *worker, int status)
{
    AUTO_FREE char *how = worker->local ? proc_describe(status) : xstrdup("closed the connection");
    error_put(&worker->fault.error, STATUS_LINK, "%s", how);
    /* A harness spends its time in waits, so being killed in one is no sign of a crash. */
    int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (worker->fault.input == SYM_WAIT && (signal == SIGKILL || signal == SIGTERM))
        worker->fault.kind = FAULT_LOST;
}

static void end_after_fault_job(void *context)
{
    struct worker *worker = context;
    const struct link *link = worker->link;
    struct fault *fault = &worker->fault;
    int status = link->kind->disconnect(link->prepared, &worker->channel, worker->grace_ms);
    if (fault->kind == FAULT_DIED)
        explain_death(worker, status);
    CLEANUP(error_clear) struct error why = {0};
    if (fault->kind != FAULT_BROKE && link->kind->lost &&
        link->kind->lost(link->prepared, worker->number, &why)) {
        error_put(&fault->error, STATUS_LINK, "was cut off (%s)", why.message);
        fault->kind = FAULT_LOST;
        worker->local = false;
    }
}

static enum worker_event start(struct worker *worker)
{
    worker_free(worker);
    worker->deadline = WORKER_NEVER;
    if (worker_is_simulated(worker)) {
        signature_copy(&worker->protocol.greeting.signature,
                       simulator_signature(worker->link->prepared));
        worker->state = WORKER_TALKING;
        worker->protocol.stage = STAGE_IDLE;
        return WORKER_GREETED;
    }
    worker->state = WORKER_CONNECTING;
    job_start(&worker->job, connect_job, worker, worker->wakeup);
    return WORKER_NOTHING;
}

static enum worker_event end_after(struct worker *worker, enum fault_kind kind)
{
    enum protocol_stage stage = worker->protocol.stage;
    if (kind == FAULT_BROKE && stage != STAGE_GREETING && stage != STAGE_STEPS)
        worker->watched_runs = WATCHED_RUNS;
    worker->fault.kind = kind;
    attempt_locate(&worker->run, &worker->protocol, &worker->fault);
    /* A harness writes the replies that it holds before it sends a stack. */
    worker->fault.unplaced = worker->protocol.batched && !(kind == FAULT_HUNG && worker->stack.len);
    worker->fault.known_block =
        kind == FAULT_HUNG &&
        blocking_is_proved(worker->blocking, worker->fault.input, strbuf_text(&worker->stack));
    /* One that has closed its output gets the time to exit by itself, for its status to be true. */
    worker->grace_ms = kind == FAULT_DIED ? IDLE_GRACE_MS : BUSY_GRACE_MS;
    if (kind == FAULT_HUNG)
        worker->grace_ms = 0;
    worker->stderr_copy = fcntl(worker->channel.errors, F_DUPFD_CLOEXEC, 0);
    worker->state = WORKER_ENDING;
    worker->deadline = WORKER_NEVER;
    job_start(&worker->job, end_after_fault_job, worker, worker->wakeup);
    return WORKER_NOTHING;
}

/* What cannot be written is dropped, since reading will show that the harness has died. */
static void send_pending(struct worker *worker)
{
    struct strbuf *out = &worker->protocol.out;
    ssize_t put = out->len ? write(worker->channel.to, out->at, out->len) : 0;
    if (put < 0 && errno != EAGAIN && errno != EINTR)
        put = (ssize_t)out->len;
    if (put > 0) {
        memmove(out->at, out->at + put, out->len - (size_t)put);
        strbuf_truncate(out, out->len - (size_t)put);
    }
}

/* A surplus reply that came late would pass for the answer to the next command. So a harness is
 * listened to for a moment after its first run, after the first that an `err` cuts short, and for a
 * while after it has sent such a reply. */
static bool should_linger(struct worker *worker)
{
    bool cut_short = worker->protocol.skipped_steps;
    bool linger = worker->watched_runs || (cut_short && !worker->stops_at_err);
    worker->watched_runs -= worker->watched_runs > 0;
    worker->stops_at_err |= cut_short;
    return linger;
}

static int64_t time_allowed(struct worker *worker)
{
    const struct run_request *request = &worker->protocol.request;
    switch (worker->protocol.stage) {
    case STAGE_GREETING:
        return worker->startup_ms;
    case STAGE_SETTLE:
        return request->settle_ms ? request->settle_ms + 1 : 0; /* the clock rounds down */
    case STAGE_DONE:
        return !worker->protocol.ahead.len && should_linger(worker) ? LINGER_MS : 0;
    default:
        return (int64_t)request->patience_ms +
               (protocol_state_due(&worker->protocol) == SYM_WAIT ? request->timeout_ms : 0);
    }
}

static void restart_clock(struct worker *worker, int64_t now)
{
    worker->since = now;
    strbuf_truncate(&worker->stack, 0);
    worker->patience_ms = worker->protocol.request.patience_ms;
    worker->next_exit_check = now + EXIT_CHECK_MS;
    worker->deadline = worker_is_idle(worker) ? WORKER_NEVER : now + time_allowed(worker);
}

void worker_begin(struct worker *worker, const struct run_request *request, struct attempt attempt)
{
    if (worker_is_simulated(worker)) {
        worker->protocol.request = *request;
        worker->protocol.stage = STAGE_STEPS;
        worker->deadline = 0;
        return;
    }
    int64_t now = duration_now_ms();
    struct run_draft spare = worker->run_before;
    worker->run_before = worker->protocol.draft;
    worker->protocol.draft = spare;
    attempt_begin(&worker->run, &worker->protocol, request, attempt);
    run_timing_begin(&worker->timing, now);
    restart_clock(worker, now);
    send_pending(worker);
}

void worker_send_ahead(struct worker *worker, const struct run_request *request)
{
    protocol_state_send_ahead(&worker->protocol, request);
    send_pending(worker);
}

/* The deadline is moved and not set anew, so that it keeps the pauses that were discounted. */
static void take_stack(struct worker *worker, const char *stack)
{
    Sym due = protocol_state_due(&worker->protocol);
    if (due == SYM_WAIT)
        return;
    strbuf_truncate(&worker->stack, 0);
    strbuf_add(&worker->stack, stack);
    uint32_t patience_ms =
        blocking_patience(worker->blocking, due, stack, worker->protocol.request.patience_ms);
    worker->deadline += (int64_t)patience_ms - worker->patience_ms;
    worker->patience_ms = patience_ms;
}

static void take_log(struct worker *worker, const char *spelled, int64_t now)
{
    AUTO_FREE char *text = percent_decode(spelled, strlen(spelled));
    if (text_starts_with(spelled, PROTOCOL_LOG_STACK))
        take_stack(worker, text + strlen(PROTOCOL_LOG_STACK));
    else
        stderr_log_add(&worker->log, text, now);
}

static bool take_line(struct worker *worker, char *line, size_t len, int64_t now)
{
    struct message message;
    struct error *error = &worker->fault.error;
    if (len > CAP_LINE_BYTES)
        return error_set(error, STATUS_LINK, "sent a line longer than the limit of %d bytes",
                         CAP_LINE_BYTES);
    /* A last line without a line end was cut off by the death of the harness. */
    if (worker->replies.ended)
        return true;
    if (!protocol_parse(line, len, &message, error))
        return false;
    if (message.kind == MESSAGE_LOG)
        take_log(worker, message.rest, now);
    if (message.kind == MESSAGE_LOG || message.kind == MESSAGE_BLANK)
        return true;

    uint32_t elapsed = (uint32_t)MIN(MAX(now - worker->since, 0), UINT32_MAX);
    Sym due = protocol_state_due(&worker->protocol);
    if (due == SYM_WAIT)
        run_timing_waited(&worker->timing, elapsed);
    else if (due)
        blocking_note_return(worker->blocking, due, elapsed);
    if (!protocol_state_take(&worker->protocol, &message, elapsed, error))
        return false;
    if (worker->protocol.stage != STAGE_GREETING)
        restart_clock(worker, now);
    return true;
}

/* Stops at the end of the run if another has been sent ahead, since the rest belongs to that. */
static bool take_replies(struct worker *worker, int64_t now)
{
    size_t len;
    if (!worker->has_unread)
        lines_fill(&worker->replies, worker->channel.from);
    worker->has_unread = false;
    while (!worker->protocol.ahead.len || worker->protocol.stage != STAGE_DONE) {
        char *line = lines_next(&worker->replies, CAP_LINE_BYTES, &len);
        if (!line)
            return true;
        if (!take_line(worker, line, len, now))
            return false;
    }
    worker->has_unread = worker->replies.taken < worker->replies.bytes.len;
    return true;
}

/* A process that it started may keep a dead harness's output open. */
static bool has_died_silently(struct worker *worker, int64_t now)
{
    if (!worker->local || now < MIN(worker->next_exit_check, worker->deadline))
        return false;
    worker->next_exit_check = now + EXIT_CHECK_MS;
    return proc_has_exited(&worker->channel.proc) &&
           poll(&(struct pollfd){worker->channel.from, POLLIN, 0}, 1, 0) == 0;
}

static enum worker_event finish(struct worker *worker)
{
    worker->protocol.stage = STAGE_IDLE;
    worker->deadline = WORKER_NEVER;
    return WORKER_FINISHED;
}

static enum worker_event simulate(struct worker *worker)
{
    struct protocol_state *protocol = &worker->protocol;
    if (protocol->stage != STAGE_STEPS)
        return WORKER_NOTHING;
    run_draft_clear(&protocol->draft);
    if (protocol->request.script)
        simulator_run(worker->link->prepared, &protocol->request, &protocol->draft);
    worker->run.whole = worker->timing.known = true;
    worker->timing.wait_saved = 1;
    return finish(worker);
}

static enum worker_event hang(struct worker *worker)
{
    const struct protocol_state *protocol = &worker->protocol;
    if (protocol->stage == STAGE_GREETING)
        error_put(
            &worker->fault.error, STATUS_LINK,
            "did not send `%s` within %s (does it flush each line? `patience` gives it longer)",
            protocol->greeting.begun ? "ready" : "hello " PROTOCOL_VERSION,
            duration_format(worker->startup_ms).text);
    else if (worker->patience_ms < protocol->request.patience_ms)
        error_put(&worker->fault.error, STATUS_LINK, "hung where that callin has blocked before");
    else
        error_put(&worker->fault.error, STATUS_LINK, "hung for longer than its patience of %s",
                  duration_format(protocol->request.patience_ms).text);
    return end_after(worker, FAULT_HUNG);
}

static enum worker_event talk(struct worker *worker, int64_t now)
{
    struct protocol_state *protocol = &worker->protocol;
    bool was_greeting = protocol->stage == STAGE_GREETING;
    if (worker->fds[ERRORS].revents)
        stderr_log_read(&worker->log, worker->channel.errors, now);
    if ((worker->fds[FROM].revents || worker->has_unread) && !take_replies(worker, now)) {
        if (was_greeting)
            protocol->stage = STAGE_GREETING;
        return end_after(worker, FAULT_BROKE);
    }
    if (protocol->stage == STAGE_SETTLE && now >= worker->deadline) {
        protocol_state_go_on(protocol);
        restart_clock(worker, now);
    }
    bool dead = worker->replies.ended || has_died_silently(worker, now);
    if (protocol->stage == STAGE_DONE && (dead || now >= worker->deadline)) {
        run_timing_finish(&worker->timing, &protocol->request, worker->since);
        return finish(worker);
    }
    if (was_greeting && protocol->stage != STAGE_GREETING)
        return WORKER_GREETED;
    if (dead)
        return end_after(worker, FAULT_DIED);
    if (now >= worker->deadline)
        return hang(worker);
    send_pending(worker);
    return WORKER_NOTHING;
}

static enum worker_event start_greeting(struct worker *worker, int64_t now)
{
    if (!worker->connected) {
        worker->fault.kind = FAULT_UNREACHABLE;
        worker->state = WORKER_EMPTY;
        return WORKER_FAULT;
    }
    worker->state = WORKER_TALKING;
    protocol_state_open(&worker->protocol);
    restart_clock(worker, now);
    send_pending(worker);
    return WORKER_NOTHING;
}

static enum worker_event finish_ending(struct worker *worker, int64_t now)
{
    if (worker->stderr_copy >= 0) {
        stderr_log_drain(&worker->log, worker->stderr_copy, now);
        close(worker->stderr_copy);
    }
    worker->state = WORKER_EMPTY;
    return WORKER_FAULT;
}

enum worker_event worker_advance(struct worker *worker, int64_t now)
{
    switch (worker->state) {
    case WORKER_EMPTY:
        return now >= worker->deadline ? start(worker) : WORKER_NOTHING;
    case WORKER_CONNECTING:
        return job_collect(&worker->job) ? start_greeting(worker, now) : WORKER_NOTHING;
    case WORKER_TALKING:
        return worker_is_simulated(worker) ? simulate(worker) : talk(worker, now);
    case WORKER_ENDING:
        return job_collect(&worker->job) ? finish_ending(worker, now) : WORKER_NOTHING;
    }
    return WORKER_NOTHING;
}

int64_t worker_watch(struct worker *worker)
{
    struct pollfd *fds = worker->fds;
    fds[FROM] = fds[ERRORS] = fds[TO] = (struct pollfd){-1, POLLIN, 0};
    if (worker->state != WORKER_TALKING || worker_is_simulated(worker))
        return worker->deadline;
    if (worker->has_unread)
        return 0;
    fds[FROM].fd = worker->channel.from;
    if (!worker->log.lines.ended)
        fds[ERRORS].fd = worker->channel.errors;
    if (worker->protocol.out.len)
        fds[TO] = (struct pollfd){worker->channel.to, POLLOUT, 0};
    return worker->local && !worker_is_idle(worker) ? MIN(worker->deadline, worker->next_exit_check)
                                                    : worker->deadline;
}

void worker_discount_pause(struct worker *worker, int64_t from, int64_t to)
{
    int64_t ms = to - MAX(from, worker->since);
    enum protocol_stage stage = worker->protocol.stage;
    bool owes_reply = stage == STAGE_GREETING || stage == STAGE_RESET || stage == STAGE_STEPS;
    if (worker->state == WORKER_TALKING && owes_reply && !worker_is_simulated(worker)) {
        worker->deadline += ms;
        worker->timing.began += ms;
    }
}

void worker_prolong_greeting(struct worker *worker, int64_t now)
{
    if (worker->state == WORKER_TALKING && !worker_has_greeted(worker))
        worker->deadline = now + worker->startup_ms;
}

void worker_dismiss(struct worker *worker)
{
    job_wait(&worker->job);
    if (worker->state == WORKER_ENDING)
        finish_ending(worker, duration_now_ms());
    bool connected = worker->state == WORKER_TALKING ||
                     (worker->state == WORKER_CONNECTING && worker->connected);
    if (connected && !worker_is_simulated(worker)) {
        worker->grace_ms = worker_is_idle(worker) ? IDLE_GRACE_MS : BUSY_GRACE_MS;
        strbuf_add(&worker->protocol.out, "bye\n");
        send_pending(worker);
        job_start(&worker->job, disconnect_job, worker, worker->wakeup);
    }
    worker->state = WORKER_EMPTY;
    worker->deadline = WORKER_NEVER;
}

void worker_free(struct worker *worker)
{
    job_wait(&worker->job);
    attempt_free(&worker->run);
    protocol_state_free(&worker->protocol);
    run_draft_free(&worker->run_before);
    strbuf_free(&worker->stack);
    lines_free(&worker->replies);
    worker->has_unread = false;
    stderr_log_clear(&worker->log);
    error_clear(&worker->fault.error);
}
