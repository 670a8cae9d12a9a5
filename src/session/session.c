#include "session/session.h"

#include <signal.h>

#include "learn/probe.h"
#include "session/prompt.h"
#include "session/unchecked.h"
#include "session/user_query.h"

_Static_assert((int)SESSION_DEFAULT_PROBES == (int)PROBE_DEFAULT,
               "the option is passed on as it is");

struct session {
    struct loop loop;
    pthread_t thread;
};

struct session_options session_default_options(void)
{
    return (struct session_options){
        .probes = SESSION_DEFAULT_PROBES, .effort_ms = SESSION_DEFAULT_EFFORT, .seed = 1};
}

struct session *session_open(const struct location *location, const struct session_options *options,
                             struct error *error)
{
    struct session *session = xcalloc(1, sizeof *session);
    loop_init(&session->loop, prompt_while_busy);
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

static void run_until_idle(struct loop *loop)
{
    while (!loop->control.stop && !phase_is_idle(loop->tracker.progress.phase)) {
        loop_turn(loop);
        prompt_between_turns(loop);
    }
}

bool session_run(struct session *session, struct error *error)
{
    session->loop.control.paused = false;
    run_until_idle(&session->loop);
    return conclude(&session->loop, session->loop.conclusion.learned, error);
}

bool session_reread(struct session *session, const struct session_options *options,
                    struct error *error)
{
    struct loop *loop = &session->loop;
    if (loop->control.error.status == STATUS_LINK)
        runner_disconnect(&loop->runner);
    loop->workspace.options = *options;
    refinements_free(&loop->workspace.refinements);
    loop->resolver.accepted = 0;
    loop->runner.began = progress_seconds(&loop->tracker);
    loop_leave_idle(loop);
    return refine_read(&loop->refiner, error);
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
    struct loop *loop = context;
    progress_flush(&loop->tracker, true);
    run_until_idle(loop);
    while (loop->control.stop != STOP_INTERRUPTED) {
        runner_sleep(&loop->runner);
        loop_end_turn(loop);
        prompt_between_turns(loop);
        run_until_idle(loop);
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
    if (pthread_create(&session->thread, &attributes, work, &session->loop) != 0) {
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
