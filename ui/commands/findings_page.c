#include "ui/commands/findings_page.h"

#include <stdlib.h>

#include "format/explain.h"
#include "format/overview_text.h"
#include "format/prose.h"
#include "format/typestate_text.h"
#include "model/findings.h"

/* A refuted bound matters more than any finding, and is the first remark. */
static void find_headline(struct command_job *job)
{
    const struct snapshot *snapshot = job->snapshot;
    Findings findings = findings_of(snapshot->learned);
    bool refuted = snapshot->report.bound_needed > MAX(snapshot->report.bound, 1);
    if (findings.len && !refuted) {
        strbuf_add(&job->text, "Worth a look (press i): ");
        explain_finding(&job->text, findings.at);
    } else if (snapshot->remarks.len) {
        strbuf_add(&job->text, snapshot->remarks.at[0]);
    }
    findings_free(&findings);
}

static void keep_headline(struct screen *screen, struct command_job *job)
{
    screen->headline = job->text.len ? strbuf_take(&job->text) : NULL;
}

void findings_page_update_headline(struct screen *screen, struct command_job *job)
{
    const struct typestate *learned = screen->snapshot ? screen->snapshot->learned : NULL;
    if (!learned || learned == screen->headline_of || job->thread.busy)
        return;
    free(screen->headline);
    screen->headline = NULL;
    screen->headline_of = learned;
    command_job_start(screen, job,
                      (struct command_job_ops){"Findings", find_headline, keep_headline}, NULL);
}

static void write_page(struct command_job *job)
{
    const struct snapshot *snapshot = job->snapshot;
    struct strbuf *text = &job->text;
    typestate_text_findings(text, snapshot->learned, NULL);
    strbuf_add(text, text->len ? "\n" : "Nothing in this typestate stands out.\n\n");
    VEC_FOREACH (remark, &snapshot->remarks)
        strbuf_addf(text, "%s\n\n", *remark);
    /* The text of a folded typestate can be a table that is wider than the page. */
    struct overview view = overview_of(snapshot->learned, NULL);
    if (view.folded) {
        prose_guarantee(text, snapshot->learned, "\n");
        strbuf_addc(text, '\n');
        overview_text_races(text, &view);
    } else {
        typestate_text_view(text, &view);
    }
    overview_free(&view);
}

void findings_page_show(struct screen *screen, struct command_job *job)
{
    if (screen->snapshot->learned)
        command_job_start(screen, job,
                          (struct command_job_ops){"Findings", write_page, command_job_show_page},
                          NULL);
    else
        screen_tell_error(screen, "There are no findings before the session has finished.");
}
