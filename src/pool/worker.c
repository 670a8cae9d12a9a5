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
#include "link/model.h"
#include "link/simulator.h"

enum {
    PULSE_MS = 250,
    LINGER_MS = 20,
    PROBATION_RUNS = 20, /* after a harness broke the protocol between two runs */
    IDLE_GRACE_MS = 1000,
    BUSY_GRACE_MS = 200,
};

enum stream {
    FROM,
    ERRORS,
    TO,
};

bool worker_is_simulated(const struct worker *seat)
{
    return seat->link->kind == &link_model;
}

bool worker_has_greeted(const struct worker *seat)
{
    return seat->state == WORKER_TALKING && seat->dialogue.stage != STAGE_GREETING;
}

bool worker_is_idle(const struct worker *seat)
{
    return seat->state == WORKER_TALKING && seat->dialogue.stage == STAGE_IDLE;
}

static void connect_job(void *context)
{
    struct worker *seat = context;
    seat->channel = (struct channel){-1, -1, -1, {-1, -1, -1, -1}, NULL};
    seat->connected = seat->link->kind->connect(seat->link->launch, seat->number, &seat->channel,
                                                &seat->fault.error);
    seat->local = seat->connected && seat->channel.proc.pid > 0;
}

static void disconnect_job(void *context)
{
    struct worker *seat = context;
    seat->link->kind->disconnect(seat->link->launch, &seat->channel, seat->grace_ms);
}

static void explain_death(struct worker *seat, int status)
{
    char *how = seat->local ? proc_describe(status) : xstrdup("closed the connection");
    error_put(&seat->fault.error, STATUS_LINK, "%s", how);
    free(how);
    /* A wait is where a harness spends its time, and so where a watchdog finds it. */
    int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (seat->fault.input == SYM_WAIT && (signal == SIGKILL || signal == SIGTERM))
        seat->fault.kind = FAULT_LOST;
}

static void post_mortem_job(void *context)
{
    struct worker *seat = context;
    const struct link *link = seat->link;
    struct fault *fault = &seat->fault;
    int status = link->kind->disconnect(link->launch, &seat->channel, seat->grace_ms);
    if (fault->kind == FAULT_DIED)
        explain_death(seat, status);
    struct error why = {0};
    if (fault->kind != FAULT_BROKE && link->kind->lost &&
        link->kind->lost(link->launch, seat->number, &why)) {
        error_put(&fault->error, STATUS_LINK, "was cut off (%s)", why.message);
        fault->kind = FAULT_LOST;
        seat->local = false;
    }
    error_clear(&why);
}

static enum worker_event start(struct worker *seat)
{
    protocol_state_free(&seat->dialogue);
    lines_free(&seat->replies);
    stderr_log_clear(&seat->chatter);
    error_clear(&seat->fault.error);
    seat->deadline = WORKER_NEVER;
    if (worker_is_simulated(seat)) {
        signature_copy(&seat->dialogue.greeting.signature, simulator_signature(seat->link->launch));
        seat->state = WORKER_TALKING;
        seat->dialogue.stage = STAGE_IDLE;
        return WORKER_GREETED;
    }
    seat->state = WORKER_CONNECTING;
    job_start(&seat->job, connect_job, seat, seat->wakeup);
    return WORKER_NOTHING;
}

static enum worker_event end_after(struct worker *seat, enum fault_kind kind)
{
    enum stage stage = seat->dialogue.stage;
    if (kind == FAULT_BROKE && stage != STAGE_GREETING && stage != STAGE_STEPS)
        seat->probation = PROBATION_RUNS;
    seat->fault.kind = kind;
    protocol_state_locate(&seat->dialogue, &seat->fault);
    seat->grace_ms = kind == FAULT_HUNG ? 0 : kind == FAULT_DIED ? IDLE_GRACE_MS : BUSY_GRACE_MS;
    seat->last_words = fcntl(seat->channel.errors, F_DUPFD_CLOEXEC, 0);
    seat->state = WORKER_ENDING;
    seat->deadline = WORKER_NEVER;
    job_start(&seat->job, post_mortem_job, seat, seat->wakeup);
    return WORKER_NOTHING;
}

/* What cannot be written is dropped: the end of the harness's output tells of its death. */
static void send_pending(struct worker *seat)
{
    struct strbuf *out = &seat->dialogue.out;
    ssize_t put = out->len ? write(seat->channel.to, out->at, out->len) : 0;
    if (put < 0 && errno != EAGAIN && errno != EINTR)
        put = (ssize_t)out->len;
    if (put > 0) {
        memmove(out->at, out->at + put, out->len - (size_t)put);
        strbuf_truncate(out, out->len - (size_t)put);
    }
}

/* A surplus reply that came late would pass for the answer to the next command. So a harness is
 * listened to for a moment after the runs at which that mistake is likely to show. */
static bool should_linger(struct worker *seat)
{
    bool cut_short = seat->dialogue.answered < seat->dialogue.sent;
    bool linger = seat->probation || (cut_short && !seat->stops_at_err);
    seat->probation -= seat->probation > 0;
    seat->stops_at_err |= cut_short;
    return linger;
}

static int64_t time_allowed(struct worker *seat)
{
    const struct run_request *request = &seat->dialogue.request;
    switch (seat->dialogue.stage) {
    case STAGE_GREETING:
        return seat->startup_ms;
    case STAGE_SETTLE:
        return request->settle_ms ? request->settle_ms + 1 : 0; /* the clock rounds down */
    case STAGE_DONE:
        return should_linger(seat) ? LINGER_MS : 0;
    default:
        return (int64_t)request->patience_ms +
               (protocol_state_due(&seat->dialogue) == SYM_WAIT ? request->timeout_ms : 0);
    }
}

static void restart_clock(struct worker *seat, int64_t now)
{
    seat->since = now;
    seat->next_pulse = now + PULSE_MS;
    seat->deadline = worker_is_idle(seat) ? WORKER_NEVER : now + time_allowed(seat);
}

void worker_begin(struct worker *seat, const struct run_request *request, struct attempt attempt)
{
    if (worker_is_simulated(seat)) {
        seat->dialogue.request = *request;
        seat->dialogue.stage = STAGE_STEPS;
        seat->deadline = 0;
        return;
    }
    int64_t now = duration_now_ms();
    protocol_state_begin(&seat->dialogue, request, attempt);
    run_timing_begin(&seat->pace, now);
    restart_clock(seat, now);
    send_pending(seat);
}

static bool take_line(struct worker *seat, char *line, size_t len, int64_t now)
{
    struct message message;
    struct error *error = &seat->fault.error;
    if (len > CAP_LINE_BYTES)
        return error_set(error, STATUS_LINK, "sent a line longer than the limit of %d bytes",
                         CAP_LINE_BYTES);
    /* An unfinished last line is what its death left of a reply. */
    if (seat->replies.ended)
        return true;
    if (!protocol_parse(line, len, &message, error))
        return false;
    if (message.kind == MESSAGE_LOG) {
        char *text = percent_decode(message.rest, strlen(message.rest));
        stderr_log_add(&seat->chatter, text, now);
        free(text);
    }
    if (message.kind == MESSAGE_LOG || message.kind == MESSAGE_BLANK)
        return true;

    int64_t elapsed = MAX(now - seat->since, 0);
    if (protocol_state_due(&seat->dialogue) == SYM_WAIT)
        run_timing_waited(&seat->pace, elapsed);
    if (!protocol_state_take(&seat->dialogue, &message, (uint32_t)MIN(elapsed, UINT32_MAX), error))
        return false;
    if (seat->dialogue.stage != STAGE_GREETING)
        restart_clock(seat, now);
    return true;
}

static bool take_replies(struct worker *seat, int64_t now)
{
    size_t len;
    lines_fill(&seat->replies, seat->channel.from);
    for (char *line; (line = lines_next(&seat->replies, CAP_LINE_BYTES, &len));)
        if (!take_line(seat, line, len, now))
            return false;
    return true;
}

/* A process that it started may keep a dead harness's output open. */
static bool has_died_silently(struct worker *seat, int64_t now)
{
    if (!seat->local || now < MIN(seat->next_pulse, seat->deadline))
        return false;
    seat->next_pulse = now + PULSE_MS;
    siginfo_t info = {0};
    waitid(P_PID, (id_t)seat->channel.proc.pid, &info, WEXITED | WNOHANG | WNOWAIT);
    return info.si_pid && poll(&(struct pollfd){seat->channel.from, POLLIN, 0}, 1, 0) == 0;
}

static enum worker_event finish(struct worker *seat)
{
    seat->dialogue.stage = STAGE_IDLE;
    seat->deadline = WORKER_NEVER;
    return WORKER_FINISHED;
}

static enum worker_event simulate(struct worker *seat)
{
    struct protocol_state *dialogue = &seat->dialogue;
    if (dialogue->stage != STAGE_STEPS)
        return WORKER_NOTHING;
    run_draft_clear(&dialogue->draft);
    if (dialogue->request.script)
        simulator_run(seat->link->launch, &dialogue->request, &dialogue->draft);
    dialogue->whole = seat->pace.known = true;
    seat->pace.wait_saved = 1;
    return finish(seat);
}

static enum worker_event hang(struct worker *seat)
{
    const struct protocol_state *dialogue = &seat->dialogue;
    if (dialogue->stage == STAGE_GREETING)
        error_put(
            &seat->fault.error, STATUS_LINK,
            "did not send `%s` within %s (does it flush each line? `patience` gives it longer)",
            dialogue->greeting.begun ? "ready" : "hello " PROTOCOL_VERSION,
            duration_format(seat->startup_ms).text);
    else
        error_put(&seat->fault.error, STATUS_LINK, "hung for longer than its patience of %s",
                  duration_format(dialogue->request.patience_ms).text);
    return end_after(seat, FAULT_HUNG);
}

static enum worker_event talk(struct worker *seat, const struct pollfd fds[WORKER_FDS], int64_t now)
{
    struct protocol_state *dialogue = &seat->dialogue;
    bool was_greeting = dialogue->stage == STAGE_GREETING;
    if (fds[ERRORS].revents)
        stderr_log_read(&seat->chatter, seat->channel.errors, now);
    if (fds[FROM].revents && !take_replies(seat, now)) {
        if (was_greeting)
            dialogue->stage = STAGE_GREETING;
        return end_after(seat, FAULT_BROKE);
    }
    if (dialogue->stage == STAGE_SETTLE && now >= seat->deadline) {
        protocol_state_go_on(dialogue);
        restart_clock(seat, now);
    }
    bool dead = seat->replies.ended || has_died_silently(seat, now);
    if (dialogue->stage == STAGE_DONE && (dead || now >= seat->deadline)) {
        run_timing_finish(&seat->pace, &dialogue->request, seat->since);
        return finish(seat);
    }
    if (was_greeting && dialogue->stage != STAGE_GREETING)
        return WORKER_GREETED;
    if (dead)
        return end_after(seat, FAULT_DIED);
    if (now >= seat->deadline)
        return hang(seat);
    send_pending(seat);
    return WORKER_NOTHING;
}

static enum worker_event greet(struct worker *seat, int64_t now)
{
    if (!seat->connected) {
        seat->fault.kind = FAULT_UNREACHABLE;
        seat->state = WORKER_EMPTY;
        return WORKER_FAULT;
    }
    seat->state = WORKER_TALKING;
    protocol_state_open(&seat->dialogue);
    restart_clock(seat, now);
    send_pending(seat);
    return WORKER_NOTHING;
}

static enum worker_event bury(struct worker *seat, int64_t now)
{
    if (seat->last_words >= 0) {
        stderr_log_drain(&seat->chatter, seat->last_words, now);
        close(seat->last_words);
    }
    seat->state = WORKER_EMPTY;
    return WORKER_FAULT;
}

enum worker_event worker_advance(struct worker *seat, const struct pollfd fds[WORKER_FDS],
                                 int64_t now)
{
    switch (seat->state) {
    case WORKER_EMPTY:
        return now >= seat->deadline ? start(seat) : WORKER_NOTHING;
    case WORKER_CONNECTING:
        return job_collect(&seat->job) ? greet(seat, now) : WORKER_NOTHING;
    case WORKER_TALKING:
        return worker_is_simulated(seat) ? simulate(seat) : talk(seat, fds, now);
    default:
        return job_collect(&seat->job) ? bury(seat, now) : WORKER_NOTHING;
    }
}

int64_t worker_watch(const struct worker *seat, struct pollfd fds[WORKER_FDS])
{
    fds[FROM] = fds[ERRORS] = fds[TO] = (struct pollfd){-1, POLLIN, 0};
    if (seat->state != WORKER_TALKING || worker_is_simulated(seat))
        return seat->deadline;
    fds[FROM].fd = seat->channel.from;
    if (!seat->chatter.lines.ended)
        fds[ERRORS].fd = seat->channel.errors;
    if (seat->dialogue.out.len)
        fds[TO] = (struct pollfd){seat->channel.to, POLLOUT, 0};
    return seat->local && !worker_is_idle(seat) ? MIN(seat->deadline, seat->next_pulse)
                                                : seat->deadline;
}

void worker_excuse(struct worker *seat, int64_t from, int64_t to)
{
    int64_t ms = to - MAX(from, seat->since);
    enum stage stage = seat->dialogue.stage;
    bool owes_reply = stage == STAGE_GREETING || stage == STAGE_RESET || stage == STAGE_STEPS;
    if (seat->state == WORKER_TALKING && owes_reply && !worker_is_simulated(seat)) {
        seat->deadline += ms;
        seat->pace.began += ms;
    }
}

void worker_dismiss(struct worker *seat)
{
    job_wait(&seat->job);
    if (seat->state == WORKER_ENDING)
        bury(seat, duration_now_ms());
    bool connected =
        seat->state == WORKER_TALKING || (seat->state == WORKER_CONNECTING && seat->connected);
    if (connected && !worker_is_simulated(seat)) {
        seat->grace_ms = worker_is_idle(seat) ? IDLE_GRACE_MS : BUSY_GRACE_MS;
        strbuf_add(&seat->dialogue.out, "bye\n");
        send_pending(seat);
        job_start(&seat->job, disconnect_job, seat, seat->wakeup);
    }
    seat->state = WORKER_EMPTY;
    seat->deadline = WORKER_NEVER;
}

void worker_free(struct worker *seat)
{
    job_wait(&seat->job);
    protocol_state_free(&seat->dialogue);
    lines_free(&seat->replies);
    stderr_log_clear(&seat->chatter);
    error_clear(&seat->fault.error);
}
