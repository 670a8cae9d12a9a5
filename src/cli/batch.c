#include "cli/batch.h"

#include <signal.h>
#include <stdatomic.h>

#include "base/text.h"
#include "cli/console.h"
#include "cli/results.h"
#include "format/trace_text.h"

static const int endings[] = {SIGINT, SIGTERM, SIGHUP};

static struct session *_Atomic listening;
static volatile sig_atomic_t interrupted;
static struct sigaction before[COUNT_OF(endings)];

static void on_signal(int number)
{
    (void)number;
    interrupted = true;
    struct session *session = listening;
    if (session)
        session_interrupt(session);
}

struct session *batch_open(const struct location *location, struct options *options,
                           struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
        sigaction(endings[i], NULL, &before[i]);
        if (endings[i] != SIGHUP || before[i].sa_handler != SIG_IGN) /* nohup */
            sigaction(endings[i], &action, NULL);
    }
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

void batch_end_work(void)
{
    listening = NULL;
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        sigaction(endings[i], &before[i], NULL);
    console_end_progress();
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
    batch_end_work();
    if (!session)
        return results_refuse(options, error);
    struct snapshot *snapshot = session_snapshot(session);
    enum status shown = STATUS_OK;
    if (ok) {
        tell_cost(&snapshot->report);
        shown = show(snapshot, context);
        VEC_FOREACH (remark, &snapshot->remarks)
            console_say("%sNote: %s", remark == snapshot->remarks.at ? "\n" : "", *remark);
    } else if (snapshot && snapshot->report.advice) {
        tell_advice(snapshot);
    }
    enum status status = results_deliver(options, snapshot, ok ? STATUS_OK : error->status, error);
    snapshot_free(snapshot);
    session_close(session);
    return status == STATUS_OK ? shown : status;
}
