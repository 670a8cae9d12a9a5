#include "ui/commands/repository.h"

#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "format/export.h"
#include "format/typestate_text.h"
#include "purpose/catalogue.h"
#include "session/repo/repo.h"
#include "ui/commands/commands.h"
#include "ui/commands/task.h"
#include "ui/prompt.h"
#include "ui/views/history.h"
#include "ui/views/pager.h"

static void answer_copy(struct screen *screen, int key, const char *line)
{
    if (key == 'y') {
        commands_give_first(screen, line);
        commands_give_first(screen, "copy");
        return;
    }
    commands_drop_waiting();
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
    char *own = catalogue_own_folder();
    screen_ask(
        screen,
        xasprintf("%s is read-only. Go on in a copy of your own, in %s?", location->name, own),
        "y yes\to in another folder\tn no", answer_copy, line);
    free(own);
    return true;
}

static void save(struct task *task)
{
    const struct location *location = &task->snapshot->location;
    if (!location->model && !repo_exists(location) && !repo_create(location, &task->error))
        return;
    char *sentence = repo_save(task->snapshot, task->argument, &task->error);
    if (sentence)
        strbuf_add(&task->text, sentence);
    free(sentence);
}

static void answer_save(struct screen *screen, int key, const char *message)
{
    if (key != 'y') {
        commands_drop_waiting();
        screen_tell(screen, "Nothing was committed. Your refinements are still in purpose.conf.");
        return;
    }
    screen_tell(screen, "Saving…");
    task_start(screen, (struct task){.title = "save", .work = save}, message);
}

void repository_save(struct screen *screen, const char *message)
{
    const struct location *location = &screen->snapshot->location;
    struct strbuf line = {0};
    words_append(&line, "save");
    if (message)
        words_append(&line, message);
    bool asked = repository_offer_copy(screen, line.at);
    strbuf_free(&line);
    if (asked)
        return;
    /* The user's own repository is callstar's to make. */
    char *folder = location->model || repo_exists(location) ? NULL : repo_proposed_folder(location);
    if (folder && strcmp(folder, location->folder) == 0)
        screen_ask(screen,
                   xasprintf("%s is in no git repository. Make one there?", location->shown),
                   "y yes\tn no", answer_save, message);
    else
        answer_save(screen, 'y', message);
    free(folder);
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

static void export(struct task *task)
{
    const char *name = NULL, *path = task->argument;
    const struct typestate *typestate = current_typestate(task->snapshot, &name, &task->error);
    if (typestate && export_check(path, &task->error) &&
        export_typestate(typestate, path, &task->error))
        strbuf_addf(&task->text, "Wrote %s to %s.", name, path);
}

void repository_export(struct screen *screen, const char *path)
{
    if (!path) {
        screen_complain(screen, "Give a file: export FILE, ending in one of " EXPORT_ENDINGS);
        return;
    }
    screen_tell(screen, "Writing %s…", path);
    task_start(screen, (struct task){.title = "export", .work = export}, path);
}

static void show_diff(struct screen *screen, struct task *task)
{
    pager_show(screen, task->title, strbuf_text(&task->text), PAGER_PLAIN);
}

static void diff(struct task *task)
{
    const char *name = NULL;
    const struct snapshot *snapshot = task->snapshot;
    const struct typestate *now = current_typestate(snapshot, &name, &task->error);
    struct typestate *saved =
        now ? repo_typestate(&snapshot->location, task->argument, &task->error) : NULL;
    if (!saved)
        return;
    typestate_text_diff(&task->text, saved, task->argument ? task->argument : "the saved one", now,
                        snapshot->learned ? "this session" : "the hypothesis");
    typestate_free(saved);
}

void repository_diff(struct screen *screen, const char *revision)
{
    task_start(screen, (struct task){.title = "Differences", .work = diff, .finish = show_diff},
               revision);
}

static void read_log(struct task *task)
{
    repo_history(&task->snapshot->location, &task->history, &task->error);
}

static void show_log(struct screen *screen, struct task *task)
{
    if (task->history.len)
        history_show(screen, &task->history);
    else
        screen_tell(screen, "This purpose has no commit yet; s makes the first.");
}

void repository_log(struct screen *screen)
{
    task_start(screen, (struct task){.title = "log", .work = read_log, .finish = show_log}, NULL);
}

static void go_back(struct task *task)
{
    repo_go_back(&task->snapshot->location, task->argument, &task->error);
}

static void reload(struct screen *screen, struct task *task)
{
    (void)task;
    screen->overlays.len = 0;
    commands_give_first(screen, "reload");
}

static void answer_going_back(struct screen *screen, int key, const char *revision)
{
    if (key == 'y')
        task_start(screen, (struct task){.title = "History", .work = go_back, .finish = reload},
                   revision);
}

void repository_offer_going_back(struct screen *screen, const char *revision)
{
    screen_ask(screen,
               xasprintf("Make the purpose's files what they were in %s? The later commits stay.",
                         revision),
               "y yes\tn no", answer_going_back, revision);
}

static void answer_quit(struct screen *screen, int key, const char *argument)
{
    (void)argument;
    screen->leaving = key == 'y';
    if (key == 's') {
        commands_give_first(screen, "quit");
        commands_give_first(screen, "save");
    }
}

void repository_quit(struct screen *screen)
{
    if (screen->snapshot && repo_unsaved(screen->snapshot))
        screen_ask(screen,
                   xstrdup("There are unsaved refinements: they stay in purpose.conf, but are not "
                           "committed. Quit anyway?"),
                   "y quit\ts save, then quit\tn stay", answer_quit, NULL);
    else
        screen->leaving = true;
}
