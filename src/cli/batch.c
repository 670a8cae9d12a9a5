#include "cli/batch.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/console.h"
#include "cli/results.h"
#include "format/trace_text.h"
#include "format/typestate_text.h"

static const int endings[] = {SIGINT, SIGTERM, SIGHUP};

static struct session *_Atomic listening;
static volatile sig_atomic_t interrupted, released;
static struct sigaction before[COUNT_OF(endings)];

static void on_signal(int number)
{
    (void)number;
    if (released)
        _exit(STATUS_INTERRUPTED);
    interrupted = true;
    struct session *session = listening;
    if (session)
        session_interrupt(session);
}

void batch_hold_signals(void)
{
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
        sigaction(endings[i], NULL, &before[i]);
        if (endings[i] != SIGHUP || before[i].sa_handler != SIG_IGN) /* nohup */
            sigaction(endings[i], &action, NULL);
    }
}

/* Lets a signal end the process again. After an interrupt it does so with the interrupt's status.
 */
static void release_signals(void)
{
    released = true;
    for (size_t i = 0; !interrupted && i < COUNT_OF(endings); i++)
        sigaction(endings[i], &before[i], NULL);
}

struct session *batch_open(const struct location *location, struct options *options,
                           struct error *error)
{
    batch_hold_signals();
    options_add_links(options, location);
    struct session *session = session_open(location, &options->session, error);
    if (!session)
        return NULL;
    session_listen(session, console_listen, NULL);
    listening = session;
    if (interrupted)
        session_interrupt(session);
    return session;
}

static void stop_listening(void)
{
    listening = NULL;
    console_end_progress();
}

void batch_end_work(void)
{
    stop_listening();
    release_signals();
}

static bool stopped_early(const struct snapshot *snapshot)
{
    return snapshot && (snapshot->report.result == RESULT_LIMIT ||
                        snapshot->report.result == RESULT_INTERRUPTED);
}

enum status batch_conclude(const struct options *options, struct session *session,
                           const struct snapshot *snapshot, enum status status,
                           const struct error *error)
{
    status = results_report(options, snapshot, status, error);
    bool wanted = options->outputs.len || options->mealy;
    struct typestate *unchecked =
        wanted && session && stopped_early(snapshot) ? session_unchecked(session) : NULL;
    if (unchecked) {
        console_say("Learning had not finished, so the files get the last hypothesis, marked as "
                    "unchecked.");
        results_export_some(options, unchecked, false);
    }
    release_signals();
    if (unchecked)
        results_export_some(options, unchecked, true);
    else if (wanted && stopped_early(snapshot))
        console_say("Nothing had been learned yet, so no typestate was written.");
    if (options->save && snapshot && !snapshot->learned)
        console_say("Learning had not finished, so nothing was saved.");
    typestate_free(unchecked);
    return status;
}

/* Standard output counts as a file that was asked for. On a terminal the text would only push the
 * reason for stopping out of sight. */
static void print_unchecked(struct session *session)
{
    struct typestate *unchecked = isatty(STDOUT_FILENO) ? NULL : session_unchecked(session);
    struct strbuf text = {0};
    if (unchecked)
        typestate_text_listing(&text, unchecked);
    console_print(&text);
    typestate_free(unchecked);
}

static void tell_cost(const struct report *report)
{
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_addf(&line, "Learned in %.*f s with %llu run%s and %llu timeout%s",
                report->seconds < 1 ? 2 : 1, report->seconds, (unsigned long long)report->runs,
                text_plural(report->runs), (unsigned long long)report->timeouts,
                text_plural(report->timeouts));
    if (report->reused)
        strbuf_addf(&line, ", beside %llu stored run%s", (unsigned long long)report->reused,
                    text_plural(report->reused));
    console_say("%s.", line.at);
}

static void tell_advice(const struct snapshot *snapshot)
{
    const struct advice *advice = snapshot->report.advice;
    CLEANUP(strbuf_free) struct strbuf text = {0};
    trace_text_advice(&text, advice);
    console_say("\n%s\n", text.at);
    if (!advice->suggestions.len || !advice->suggestions.at[0].lines.len)
        return;
    if (snapshot->location.model || snapshot->location.read_only)
        console_say("To go on with the first, learn again with --accept.");
    else
        console_say("To go on, learn again with --accept, which takes the first; or first add your "
                    "choice to\n%s/purpose.conf.",
                    snapshot->location.shown);
}

enum status batch_learn(const struct location *location, struct options *options, BatchShow *show,
                        const void *context, struct error *error)
{
    struct session *session = batch_open(location, options, error);
    bool ok = session && session_run(session, error);
    stop_listening();
    if (!session) {
        results_refuse(options, error);
        release_signals();
        return error->status;
    }
    struct snapshot *snapshot = session_snapshot(session);
    enum status shown = STATUS_OK;
    enum status status =
        batch_conclude(options, session, snapshot, ok ? STATUS_OK : error->status, error);
    if (ok) {
        tell_cost(&snapshot->report);
        shown = show(snapshot, context);
        VEC_FOREACH (remark, &snapshot->remarks)
            console_say("%sNote: %s", remark == snapshot->remarks.at ? "\n" : "", *remark);
        status = results_deliver(options, snapshot, status);
    } else if (stopped_early(snapshot) && !options->session.saved) {
        print_unchecked(session);
    }
    if (!ok && snapshot && snapshot->report.advice)
        tell_advice(snapshot);
    snapshot_free(snapshot);
    session_close(session);
    return status == STATUS_OK ? shown : status;
}
