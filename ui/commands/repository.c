#include "ui/commands/repository.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "base/words.h"
#include "format/export.h"
#include "format/typestate_text.h"
#include "purpose/catalogue.h"
#include "session/repo/repo.h"
#include "ui/prompt.h"
#include "ui/term/terminal.h"
#include "ui/views/history.h"
#include "ui/views/pager.h"

static void answer_copy(struct screen *screen, void *context, int key, const char *line)
{
    (void)context;
    if (key == 'y') {
        screen_queue_command_first(screen, line);
        screen_queue_command_first(screen, "copy");
        return;
    }
    screen_drop_commands(screen);
    if (key == 'o') {
        prompt_command(screen, "copy ");
        screen_tell(screen, "Name the folder that keeps your purposes. Then give `%s` again.",
                    line);
    }
}

bool repository_offer_copy(struct screen *screen, const char *line)
{
    const struct location *location = &screen->snapshot->location;
    if (!location->read_only)
        return false;
    AUTO_FREE char *own = catalogue_own_folder();
    screen_ask(
        screen,
        xasprintf("%s is read-only. Go on in a copy of your own, in %s?", location->name, own),
        "y yes\to in another folder\tn no", answer_copy, NULL, line);
    return true;
}

struct change {
    struct screen *screen;
    struct command_job *job;
    struct command_job_ops ops;
    const char *argument;
};

static void run_to_its_end(void *context)
{
    const struct change *change = context;
    fputs("callstar: running git\n", stderr);
    command_job_start(change->screen, change->job, change->ops, change->argument);
    while (!change->job->thread.done)
        poll(NULL, 0, 10);
}

/* A hook or a prompt for a passphrase may use the terminal, so git has it while it runs. */
static void start_change(struct change change)
{
    if (repo_runs_git(&change.screen->snapshot->location))
        terminal_lend(run_to_its_end, &change);
    else
        command_job_start(change.screen, change.job, change.ops, change.argument);
}

static void save(struct command_job *job)
{
    const struct location *location = &job->snapshot->location;
    if (!location->model && !repo_exists(location) && !repo_create(location, &job->error))
        return;
    AUTO_FREE char *sentence = repo_save(job->snapshot, job->argument, &job->error);
    if (sentence)
        strbuf_add(&job->text, sentence);
}

static void answer_save(struct screen *screen, void *job, int key, const char *message)
{
    if (key != 'y') {
        screen_drop_commands(screen);
        screen_tell(screen, "Nothing was committed. Your refinements are still in purpose.conf.");
        return;
    }
    screen_tell(screen, "Saving…");
    start_change((struct change){screen, job, {"save", save, NULL}, message});
}

void repository_save(struct screen *screen, struct command_job *job, const char *message)
{
    const struct location *location = &screen->snapshot->location;
    CLEANUP(strbuf_free) struct strbuf line = {0};
    words_append(&line, "save");
    if (message)
        words_append(&line, message);
    if (repository_offer_copy(screen, line.at))
        return;
    /* The user's own repository is callstar's to make. */
    AUTO_FREE char *folder =
        location->model || repo_exists(location) ? NULL : repo_proposed_folder(location);
    if (folder && strcmp(folder, location->folder) == 0)
        screen_ask(screen,
                   xasprintf("%s is in no git repository. Make one there?", location->shown),
                   "y yes\tn no", answer_save, job, message);
    else
        answer_save(screen, job, 'y', message);
}

/* The result, or else the newest hypothesis. `name` gets what to call it. */
static const struct typestate *current_typestate(const struct snapshot *snapshot, const char **name,
                                                 struct error *error)
{
    *name = snapshot->learned ? "the typestate" : "the hypothesis, which is not final,";
    if (snapshot->learned)
        return snapshot->learned;
    if (snapshot->hypotheses.len)
        return VEC_LAST(&snapshot->hypotheses)->typestate;
    error_put(error, STATUS_USAGE, "There is no hypothesis yet; let the session run first.");
    return NULL;
}

static void export(struct command_job *job)
{
    const char *name = NULL, *path = job->argument;
    const struct typestate *typestate = current_typestate(job->snapshot, &name, &job->error);
    if (typestate && export_check(path, &job->error) &&
        export_typestate(typestate, path, &job->error))
        strbuf_addf(&job->text, "Wrote %s to %s.", name, path);
}

void repository_export(struct screen *screen, struct command_job *job, const char *path)
{
    screen_tell(screen, "Writing %s…", path);
    command_job_start(screen, job, (struct command_job_ops){"export", export, NULL}, path);
}

static void diff(struct command_job *job)
{
    const char *name = NULL;
    const struct snapshot *snapshot = job->snapshot;
    const struct typestate *now = current_typestate(snapshot, &name, &job->error);
    struct typestate *saved =
        now ? repo_typestate(&snapshot->location, job->argument, &job->error) : NULL;
    if (!saved)
        return;
    typestate_text_diff(&job->text, saved, job->argument ? job->argument : "the saved one", now,
                        snapshot->learned ? "this session" : "the hypothesis");
    typestate_free(saved);
}

void repository_diff(struct screen *screen, struct command_job *job, const char *revision)
{
    command_job_start(screen, job,
                      (struct command_job_ops){"Differences", diff, command_job_show_page},
                      revision);
}

static void go_back(struct command_job *job)
{
    repo_go_back(&job->snapshot->location, job->argument, &job->text, &job->error);
}

static void reload(struct screen *screen, struct command_job *job)
{
    screen->overlays.len = 0;
    if (job->text.len)
        pager_show(screen, job->ops.title, job->text.at + 1, PAGER_PLAIN);
    screen_queue_command_first(screen, "reload");
}

static void answer_going_back(struct screen *screen, void *job, int key, const char *revision)
{
    if (key == 'y')
        start_change((struct change){screen, job, {"History", go_back, reload}, revision});
}

static void offer_going_back(struct screen *screen, void *job, const char *revision)
{
    screen_ask(screen,
               xasprintf("Make the purpose's files what they were in %s? The later commits stay.",
                         revision),
               "y yes\tn no", answer_going_back, job, revision);
}

static void read_log(struct command_job *job)
{
    repo_history(&job->snapshot->location, &job->history, &job->error);
}

static void show_log(struct screen *screen, struct command_job *job)
{
    if (job->history.len)
        history_show(screen, &job->history, offer_going_back, job);
    else
        screen_tell(screen, "This purpose has no commit yet; s makes the first.");
}

void repository_log(struct screen *screen, struct command_job *job)
{
    command_job_start(screen, job, (struct command_job_ops){"log", read_log, show_log}, NULL);
}

static void answer_quit(struct screen *screen, void *context, int key, const char *argument)
{
    (void)context, (void)argument;
    screen->quitting = key == 'y';
    if (key == 's') {
        screen_queue_command_first(screen, "quit");
        screen_queue_command_first(screen, "save");
    }
}

void repository_quit(struct screen *screen)
{
    if (screen->snapshot && repo_unsaved(screen->snapshot))
        screen_ask(screen,
                   xstrdup("There are unsaved refinements: they stay in purpose.conf, but are not "
                           "committed. Quit anyway?"),
                   "y quit\ts save, then quit\tn stay", answer_quit, NULL, NULL);
    else
        screen->quitting = true;
}
