#include "session/progress.h"

#include <string.h>

#include "base/duration.h"
#include "base/text.h"
#include "session/publish.h"

enum {
    KEPT_OUTPUT_LINES = 500
};

#define FLUSH_SECONDS 0.1

double progress_seconds(const struct session *session)
{
    return (session->idle_since > 0 ? session->idle_since : duration_now()) - session->began -
           session->idle;
}

struct report progress_report(const struct session *session)
{
    struct report report = session->report;
    if (session->pool) {
        struct pool_stats stats = pool_stats(session->pool);
        report.restarts += stats.restarts;
        report.queries += stats.spare_runs;
        report.runs += stats.spare_runs;
        report.steps += stats.spare_steps;
        report.timeouts += stats.spare_timeouts;
    }
    report.bound = session->purpose->bound;
    report.timeout_ms = session->purpose->timeout_ms;
    report.slowest_callback_ms = session->run_store.seen.slowest_ms;
    report.outvoted = session->projection.outvoted;
    report.seconds = progress_seconds(session);
    return report;
}

void progress_phase(struct session *session, enum phase phase)
{
    session->progress = (struct progress){.phase = phase, .seconds_left = -1};
    session->phase_began = progress_seconds(session);
    session->phase_done = -1;
    session->unpublished = true;
}

void progress_count(struct session *session, double done, double total)
{
    if (session->phase_done < 0)
        session->phase_done = done;
    session->progress.done = (uint64_t)MIN(done, 1e18);
    session->progress.total = (uint64_t)MIN(total, 1e18);
    session->unpublished = true;
}

void progress_say(struct session *session, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *narration = xvasprintf(format, args);
    va_end(args);
    free(session->narration);
    session->narration = narration;
    session->unpublished = true;
}

static void keep_line(struct session *session, char *line)
{
    StrVec *output = &session->output;
    if (output->len == KEPT_OUTPUT_LINES) {
        free(output->at[0]);
        memmove(output->at, output->at + 1, output->len-- * sizeof *output->at);
    }
    strvec_take(output, line);
    session->output_total++;
    session->unpublished = true;
}

void progress_notice(struct session *session, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *sentence = xvasprintf(format, args);
    va_end(args);
    if (session->listener)
        session->listener(session->listener_context, SESSION_NOTICE, sentence, &session->progress);
    keep_line(session, sentence);
}

void progress_output(struct session *session, const char *format, ...)
{
    if (!session->has_screen)
        return;
    va_list args;
    va_start(args, format);
    keep_line(session, xvasprintf(format, args));
    va_end(args);
    progress_flush(session, false);
}

void progress_run(struct session *session, const struct run *run)
{
    static const char *const next[] = {
        [RUN_TABLE] = "has filled in more of the table. Once every row is full, they are compared",
        [RUN_CHECK] = "tested some transitions. The check goes on until one surprises or all pass",
        [RUN_PROBE] = "was a long one, for what the bound might hide. A few more follow",
    };
    session->unpublished = true;
    /* A running session has more runs than anyone can read about. */
    if (session->has_screen && session->paused && run->reason < COUNT_OF(next))
        progress_say(session, "Run %u %s.", run->id, next[run->reason]);
}

static void update_progress(struct session *session)
{
    struct progress *progress = &session->progress;
    double gained = (double)progress->done - session->phase_done;
    double spent = progress_seconds(session) - session->phase_began;
    if (session->phase_done >= 0 && gained > 0 && spent > 0.5)
        progress->seconds_left = spent / gained * (double)(progress->total - progress->done);
    progress->states = session->learned   ? session->learned->states.len
                       : session->learner ? session->learner->table.states.len
                                          : session->report.states;
    progress->runs = session->report.runs;
    if (session->pool)
        progress->harnesses = pool_stats(session->pool).harnesses;
}

void progress_flush(struct session *session, bool now)
{
    double time = duration_now();
    if (!now && time < session->publish_due)
        return;
    update_progress(session);
    if (session->listener)
        session->listener(session->listener_context, SESSION_PROGRESS,
                          session->narration ? session->narration : "", &session->progress);
    if (session->has_screen)
        mailbox_publish(&session->mailbox, publish_snapshot(session));
    session->unpublished = false;
    /* Copying a huge table must not take the time from learning. */
    session->publish_due = time + MAX(FLUSH_SECONDS, 10 * (duration_now() - time));
}

void progress_before_sleep(struct session *session)
{
    bool idle = !session->running && (session->paused || core_rests(session));
    if (idle && session->idle_since == 0)
        session->idle_since = duration_now();
    if (session->unpublished && session->has_screen && (idle || session->paused))
        progress_flush(session, true);
    else if (session->unpublished)
        progress_flush(session, false);
    mailbox_set_alarm(&session->mailbox, session->unpublished ? session->publish_due : 0);
}

void progress_after_sleep(struct session *session)
{
    if (session->idle_since > 0)
        session->idle += duration_now() - session->idle_since;
    session->idle_since = 0;
}
