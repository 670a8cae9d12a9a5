#include "ui/commands/findings_page.h"

#include "format/finding_text.h"
#include "format/prose.h"
#include "format/typestate_text.h"

static void write_page(struct command_job *job)
{
    const struct snapshot *snapshot = job->snapshot;
    struct strbuf *text = &job->text;
    finding_text_verdicts(text, snapshot->learned, NULL);
    finding_text_list(text, "Worth a look:\n", findings_of(snapshot->learned), NULL);
    strbuf_add(text, text->len ? "\n" : "Nothing in this typestate stands out.\n\n");
    VEC_FOREACH (remark, &snapshot->remarks)
        strbuf_addf(text, "%s\n\n", *remark);
    /* The text of a folded typestate can be a table that is wider than the page. */
    CLEANUP(overview_free) struct overview view = overview_of(snapshot->learned, NULL);
    if (view.folded) {
        prose_guarantee(text, snapshot->learned, "\n");
        strbuf_addc(text, '\n');
        typestate_text_races(text, &view);
    } else {
        typestate_text_view(text, &view);
    }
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
