#include "ui/commands/outcome.h"

#include <stdlib.h>

#include "format/explain.h"
#include "format/typestate_text.h"
#include "model/findings.h"
#include "ui/commands/task.h"
#include "ui/views/pager.h"

static const struct typestate *examined;
static char *headline;

/* A refuted bound matters more than any finding, and is the first remark. */
static void find_headline(struct task *task)
{
    const struct snapshot *snapshot = task->snapshot;
    Findings findings = findings_of(snapshot->learned);
    bool refuted = snapshot->report.bound_needed > MAX(snapshot->report.bound, 1);
    if (findings.len && !refuted) {
        strbuf_add(&task->text, "Worth a look (press i): ");
        explain_finding(&task->text, findings.at);
    } else if (snapshot->remarks.len) {
        strbuf_add(&task->text, snapshot->remarks.at[0]);
    }
    findings_free(&findings);
}

static void keep_headline(struct screen *screen, struct task *task)
{
    (void)screen;
    headline = task->text.len ? strbuf_take(&task->text) : NULL;
}

void outcome_examine(struct screen *screen)
{
    const struct typestate *learned = screen->snapshot ? screen->snapshot->learned : NULL;
    if (!learned || learned == examined || task_is_busy())
        return;
    outcome_free();
    examined = learned;
    task_start(screen, (struct task){.work = find_headline, .finish = keep_headline}, NULL);
}

const char *outcome_headline(const struct screen *screen)
{
    return screen->snapshot && screen->snapshot->learned == examined ? headline : NULL;
}

static void write_page(struct task *task)
{
    const struct snapshot *snapshot = task->snapshot;
    struct strbuf *text = &task->text;
    typestate_text_findings(text, snapshot->learned, NULL);
    strbuf_add(text, text->len ? "\n" : "Nothing in this typestate stands out.\n\n");
    VEC_FOREACH (remark, &snapshot->remarks)
        strbuf_addf(text, "%s\n\n", *remark);
    strbuf_add(text, "As it is saved, with its states numbered afresh:\n\n");
    typestate_text_listing(text, snapshot->learned);
}

static void show_page(struct screen *screen, struct task *task)
{
    pager_show(screen, "Findings", task->text.at, PAGER_PLAIN);
}

void outcome_show(struct screen *screen)
{
    if (screen->snapshot->learned)
        task_start(screen, (struct task){.work = write_page, .finish = show_page}, NULL);
    else
        screen_complain(screen, "There are no findings before the session has finished.");
}

void outcome_free(void)
{
    free(headline);
    headline = NULL;
}
