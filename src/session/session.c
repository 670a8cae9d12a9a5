#include "session/session.h"

#include <signal.h>

#include "base/duration.h"
#include "learn/probe.h"
#include "session/connect.h"
#include "session/core.h"
#include "session/learner_events.h"
#include "session/loop.h"
#include "session/progress.h"
#include "session/prompt.h"
#include "session/publish.h"
#include "session/refine.h"
#include "session/runner.h"
#include "session/user_query.h"

_Static_assert((int)SESSION_DEFAULT_PROBES == (int)PROBE_DEFAULT,
               "the option is passed on as it is");

struct session_options session_default_options(void)
{
    return (struct session_options){.probes = SESSION_DEFAULT_PROBES, .seed = 1};
}

struct session *session_open(const struct location *location, const struct session_options *options,
                             struct error *error)
{
    struct session *session = xcalloc(1, sizeof *session);
    location_copy(&session->location, location);
    session->options = *options;
    session->paused = options->paused;
    session->began = duration_now();
    bool stores = !location->model && options->stored != STORED_UNTOUCHED;
    if (mailbox_init(&session->mailbox, error) && refine_read(session, error) &&
        (!stores ||
         run_store_open(&session->run_store, location, options->stored == STORED_FRESH, error)))
        return session;
    session_close(session);
    return NULL;
}

void session_close(struct session *session)
{
    if (!session)
        return;
    if (session->has_screen) {
        mailbox_interrupt(&session->mailbox);
        pthread_join(session->thread, NULL);
    }
    session->listener = NULL;
    session->has_screen = false;
    connect_close(session);
    learner_free(session->learner);
    projection_free(&session->projection);
    learner_events_free(session);
    refine_free(session);
    run_store_free(&session->run_store);
    signature_free(&session->signature);
    VEC_FOREACH (advice, &session->advices)
        advice_free(*advice);
    VEC_FOREACH (typestate, &session->results)
        typestate_free(*typestate);
    VEC_FOREACH (reply, &session->replies)
        free(reply->text);
    VEC_FREE(&session->advices);
    VEC_FREE(&session->results);
    VEC_FREE(&session->replies);
    VEC_FREE(&session->jobs);
    strvec_free(&session->remarks);
    strvec_free(&session->output);
    free(session->checkpoint.memo);
    free(session->narration);
    error_clear(&session->error);
    mailbox_free(&session->mailbox);
    location_free(&session->location);
    free(session);
}

void session_interrupt(struct session *session)
{
    mailbox_interrupt(&session->mailbox);
}

void session_listen(struct session *session, SessionListener *listener, void *context)
{
    session->listener = listener;
    session->listener_context = context;
}

/* Hands the final state to session_snapshot(), and any failure to the caller. */
static bool conclude(struct session *session, bool ok, struct error *error)
{
    mailbox_publish(&session->mailbox, publish_snapshot(session));
    if (ok)
        return true;
    if (session->stop == STOP_INTERRUPTED)
        return error_set(error, STATUS_INTERRUPTED, "interrupted%s",
                         session->run_store.journal ? "; the next start goes on from here" : "");
    return error_set(error, session->error.status, "%s", session->error.message);
}

bool session_run(struct session *session, struct error *error)
{
    session->paused = false;
    loop_run(session);
    return conclude(session, session->learned, error);
}

bool session_query(struct session *session, const StrVec *inputs, struct trace *trace,
                   struct error *error)
{
    Word word = {0};
    *trace = (struct trace){0};
    bool ok = loop_prepare(session) &&
              user_query_parse(session, inputs, 0, &word, &session->error) &&
              user_query_run(session, &word, trace);
    VEC_FREE(&word);
    loop_settle(session);
    return conclude(session, ok, error);
}

static void *work(void *context)
{
    struct session *session = context;
    progress_flush(session, true);
    for (loop_run(session); session->stop != STOP_INTERRUPTED; loop_run(session)) {
        runner_sleep(session);
        loop_settle(session);
        prompt_at_rest(session);
    }
    return NULL;
}

void session_start(struct session *session)
{
    /* Signals are for the screen's thread. */
    sigset_t all, old;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &old);
    session->has_screen = true;
    if (pthread_create(&session->thread, NULL, work, session) != 0) {
        session->has_screen = false;
        error_put(&session->error, STATUS_LIMIT, "cannot start a thread; close some programs");
        core_fail(session);
        loop_settle(session);
        mailbox_publish(&session->mailbox, publish_snapshot(session));
    }
    pthread_sigmask(SIG_SETMASK, &old, NULL);
}

uint64_t session_command(struct session *session, const char *line)
{
    return mailbox_send(&session->mailbox, line);
}

int session_snapshot_fd(const struct session *session)
{
    return session->mailbox.snapshot_fd;
}

struct snapshot *session_snapshot(struct session *session)
{
    return mailbox_collect(&session->mailbox);
}

const struct run *session_run_at(const struct session *session, size_t index)
{
    return run_store_at(&session->run_store, index);
}
