#include "session/session.h"

#include <signal.h>

#include "learn/probe.h"
#include "session/prompt.h"
#include "session/unchecked.h"
#include "session/user_query.h"
#include "session/widening.h"

_Static_assert((int)SESSION_DEFAULT_PROBES == (int)PROBE_DEFAULT,
               "the option is passed on as it is");

struct session {
    struct loop loop; /* first, so that the loop's callbacks can find the session */
    struct widening widening;
    bool commands_wait; /* until the result of a widening that they have stopped is back */
    pthread_t thread;
};

struct session_options session_default_options(void)
{
    return (struct session_options){
        .probes = SESSION_DEFAULT_PROBES, .effort_ms = SESSION_DEFAULT_EFFORT, .seed = 1};
}

/* Once a widening has a result, a command ends it, as it ends the further tests. */
static void on_commands(void *context)
{
    struct session *session = context;
    struct control *control = &session->loop.control;
    bool is_testing = session->loop.tracker.progress.phase == PHASE_TESTING;
    bool can_stop = widening_is_on(&session->widening) && widening_has_result(&session->widening);
    if (session->commands_wait && !is_testing)
        control->mailbox.signalled = true;
    else if (can_stop && !is_testing && mailbox_next(&control->mailbox))
        control_stop(control, STOP_COMMAND);
    else
        prompt_while_busy(&session->loop);
}

static void amend_snapshot(void *widening, struct snapshot *snapshot)
{
    widening_amend(widening, snapshot);
}

struct session *session_open(const struct location *location, const struct session_options *options,
                             struct error *error)
{
    struct session *session = xcalloc(1, sizeof *session);
    struct loop *loop = &session->loop;
    loop_init(loop, on_commands);
    session->widening = (struct widening){&loop->refiner, &loop->runner, .tracker = &loop->tracker};
    loop->publisher.amend = amend_snapshot;
    loop->publisher.amend_context = &session->widening;
    location_copy(&session->loop.workspace.location, location);
    session->loop.workspace.options = *options;
    session->loop.control.paused = options->paused;
    bool stores = !location->model && options->stored != STORED_UNTOUCHED;
    if (mailbox_init(&session->loop.control.mailbox, error) &&
        refine_read(&session->loop.refiner, error) &&
        (!stores || run_store_open(&session->loop.workspace.run_store, location,
                                   options->stored == STORED_FRESH, error)))
        return session;
    session_close(session);
    return NULL;
}

static void stop_thread(struct session *session)
{
    if (session->loop.tracker.has_screen) {
        session_interrupt(session);
        pthread_join(session->thread, NULL);
        session->loop.tracker.has_screen = false;
    }
}

struct typestate *session_unchecked(struct session *session)
{
    stop_thread(session);
    workspace_project(&session->loop.workspace);
    return unchecked_typestate(&session->loop.workspace, session->loop.learner);
}

void session_close(struct session *session)
{
    if (!session)
        return;
    stop_thread(session);
    widening_free(&session->widening);
    loop_free(&session->loop);
    free(session);
}

void session_interrupt(struct session *session)
{
    mailbox_interrupt(&session->loop.control.mailbox);
}

void session_listen(struct session *session, SessionListener *listener, void *context)
{
    session->loop.tracker.listener = listener;
    session->loop.tracker.listener_context = context;
}

/* Hands the final state to session_snapshot(), and any failure to the caller. */
static bool conclude(struct loop *loop, bool ok, struct error *error)
{
    publish_snapshot(&loop->publisher);
    if (ok)
        return true;
    if (loop->control.stop == STOP_INTERRUPTED)
        return error_set(error, STATUS_INTERRUPTED, "interrupted%s",
                         loop->workspace.run_store.journal ? "; the next start goes on from here"
                                                           : "");
    return error_set(error, loop->control.error.status, "%s", loop->control.error.message);
}

/* Has the loop go on under the purpose that the widening has set, or else fail with its error. */
static void follow_widening(struct loop *loop, bool ok, struct error *error)
{
    if (loop->control.error.status == STATUS_LINK)
        runner_disconnect(&loop->runner);
    loop_leave_idle(loop);
    if (ok)
        return;
    error_put(&loop->control.error, error->status, "%s", error->message);
    control_fail(&loop->control);
    loop_end_turn(loop);
}

static void end_stage(struct session *session)
{
    struct loop *loop = &session->loop;
    struct widening *widening = &session->widening;
    CLEANUP(error_clear) struct error error = {0};
    if (phase_is_idle(loop->tracker.progress.phase)) {
        struct stage_end end = {loop->conclusion.learned, loop->resolver.advice,
                                loop->control.error.status, loop->learner};
        enum widening_step step = widening_go_on(widening, &end, &error);
        if (step != WIDENING_ENDS_HERE)
            follow_widening(loop, step == WIDENING_GOES_ON, &error);
    }
    if (widening_is_on(widening) && mailbox_next(&loop->control.mailbox)) {
        session->commands_wait = widening_has_result(widening);
        follow_widening(loop, widening_stop(widening, &error), &error);
    }
}

static void take_turn(struct session *session)
{
    struct loop *loop = &session->loop;
    if (widening_is_due(&session->widening)) {
        if (loop_prepare(loop) && !widening_begin(&session->widening, &loop->control.error))
            control_fail(&loop->control);
        loop_end_turn(loop);
    } else {
        loop_turn(loop);
    }
    session->commands_wait = false;
    if (widening_is_on(&session->widening) && !loop->control.stop)
        end_stage(session);
}

static void run_until_idle(struct session *session)
{
    struct loop *loop = &session->loop;
    while (!loop->control.stop && !phase_is_idle(loop->tracker.progress.phase)) {
        take_turn(session);
        if (!session->commands_wait || phase_is_idle(loop->tracker.progress.phase))
            prompt_between_turns(loop);
    }
}

const char *session_left_out(const struct session *session, Sym callin)
{
    return widening_left_out(&session->widening, callin);
}

bool session_run(struct session *session, struct error *error)
{
    session->loop.control.paused = false;
    run_until_idle(session);
    return conclude(&session->loop, session->loop.conclusion.learned, error);
}

bool session_query(struct session *session, const StrVec *inputs, struct trace *trace,
                   struct error *error)
{
    Word word = {0};
    *trace = (struct trace){0};
    struct loop *loop = &session->loop;
    bool ok = loop_prepare(loop) &&
              user_query_parse(&loop->workspace, inputs, 0, &word, &loop->control.error) &&
              user_query_run(&loop->runner, &word, trace);
    VEC_FREE(&word);
    loop_end_turn(loop);
    return conclude(loop, ok, error);
}

static void *work(void *context)
{
    struct session *session = context;
    struct loop *loop = &session->loop;
    progress_flush(&loop->tracker, true);
    run_until_idle(session);
    while (loop->control.stop != STOP_INTERRUPTED) {
        runner_sleep(&loop->runner);
        loop_end_turn(loop);
        prompt_between_turns(loop);
        run_until_idle(session);
    }
    return NULL;
}

void session_start(struct session *session)
{
    /* Signals are for the screen's thread. */
    sigset_t all, old;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &old);
    session->loop.tracker.has_screen = true;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 8 << 20); /* as on Linux; macOS would give 512 KiB */
    if (pthread_create(&session->thread, &attributes, work, session) != 0) {
        session->loop.tracker.has_screen = false;
        error_put(&session->loop.control.error, STATUS_LIMIT,
                  "cannot start a thread; close some programs");
        control_fail(&session->loop.control);
        loop_end_turn(&session->loop);
        publish_snapshot(&session->loop.publisher);
    }
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &old, NULL);
}

uint64_t session_command(struct session *session, const char *line)
{
    return mailbox_send(&session->loop.control.mailbox, line);
}

int session_snapshot_fd(const struct session *session)
{
    return session->loop.control.mailbox.to_frontend.fd;
}

struct snapshot *session_snapshot(struct session *session)
{
    return mailbox_collect(&session->loop.control.mailbox);
}

const struct run *session_run_at(const struct session *session, size_t index)
{
    return run_store_at(&session->loop.workspace.run_store, index);
}
