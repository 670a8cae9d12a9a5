#include "ui/commands/commands.h"

#include <stdlib.h>
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"
#include "format/export.h"
#include "ui/commands/edit.h"
#include "ui/commands/repository.h"
#include "ui/help.h"
#include "ui/views/pager.h"

static bool changes_purpose(enum verb verb)
{
    return command_is_purpose_line(verb) || verb == VERB_ACCEPT || verb == VERB_UNDO ||
           verb == VERB_COPY;
}

static bool must_wait(const struct commands *commands, enum verb verb)
{
    if (verb != VERB_EDIT && verb != VERB_SAVE && verb != VERB_EXPORT && verb != VERB_DIFF &&
        verb != VERB_LOG && verb != VERB_QUIT)
        return false;
    VEC_FOREACH (command, &commands->sent)
        if (changes_purpose(command->verb))
            return true;
    return commands->job.thread.busy;
}

static void send_to_session(struct commands *commands, struct screen *screen, enum verb verb,
                            const char *line)
{
    struct sent_command command = {session_command(screen->session, line), verb, xstrdup(line),
                                   screen->snapshot->refinements.len};
    VEC_PUSH(&commands->sent, command);
    if (verb == VERB_QUERY || verb == VERB_COUNTEREXAMPLE)
        screen_tell(screen, "Running…");
    else if (verb == VERB_RELOAD)
        screen_tell(screen, "Building the harness, and connecting again…");
}

/* No shell reads the prompt, so `~/` is expanded here. */
static void use_path(struct commands *commands, struct screen *screen, enum verb verb,
                     const char *typed)
{
    const char *home = getenv("HOME");
    AUTO_FREE char *path =
        home && text_starts_with(typed, "~/") ? paths_join(home, typed + 2) : xstrdup(typed);
    CLEANUP(strbuf_free) struct strbuf line = {0};
    words_append(&line, command_of(verb)->name);
    words_append(&line, path);
    if (verb == VERB_EXPORT)
        repository_export(screen, &commands->job, path);
    else
        send_to_session(commands, screen, verb, line.at);
}

/* `rest` is what follows the verb, or NULL. */
static void carry_out(struct commands *commands, struct screen *screen, enum verb verb,
                      const char *line, const char *rest)
{
    if (verb == VERB_QUIT)
        repository_quit(screen);
    else if (verb == VERB_HELP)
        help_show(screen);
    else if (verb == VERB_EDIT)
        edit_harness(screen);
    else if (verb == VERB_SAVE)
        repository_save(screen, &commands->job, rest);
    else if (verb == VERB_LOG)
        repository_log(screen, &commands->job);
    else if (verb == VERB_DIFF)
        repository_diff(screen, &commands->job, rest);
    else if (rest && (verb == VERB_EXPORT || verb == VERB_COPY))
        use_path(commands, screen, verb, rest);
    else if (verb == VERB_EXPORT)
        screen_tell_error(screen, "Give a file: export FILE, ending in one of %s",
                          export_endings(false));
    else
        send_to_session(commands, screen, verb, line);
}

/* A commit message is taken as it was typed, apostrophes and all, unless it is one quoted word. */
static char *rest_of(const char *line, enum verb verb)
{
    line += strcspn(line, " \t");
    line += strspn(line, " \t");
    CLEANUP(strvec_free) StrVec words = {0};
    CLEANUP(error_clear) struct error open_quote = {0};
    bool one_word = words_split(line, &words, &open_quote) && words.len == 1;
    bool quoted = *line == '"' || *line == '\'';
    if (one_word && (quoted || verb != VERB_SAVE))
        return xstrdup(words.at[0]);
    return *line ? xstrdup(line) : NULL;
}

/* False if the first line has to wait. */
static bool start_next(struct commands *commands, struct screen *screen)
{
    char *whole = screen->commands.at[0];
    const char *line = whole + strspn(whole, " \t:");
    AUTO_FREE char *word = xstrndup(line, strcspn(line, " \t"));
    struct error unknown = {0};
    enum verb verb = VERB_QUIT;
    bool blank = !*word || *word == '#';
    bool known = !blank && (strcmp(word, "q") == 0 || command_find(word, true, &verb, &unknown));
    if (known && must_wait(commands, verb)) {
        if (!screen->notice && !commands->job.thread.busy)
            screen_tell(screen, "Waiting for the session to take up the last change…");
        return false;
    }
    memmove(screen->commands.at, screen->commands.at + 1,
            screen->commands.len-- * sizeof *screen->commands.at);
    if (known) {
        AUTO_FREE char *rest = rest_of(line, verb);
        carry_out(commands, screen, verb, line, rest);
    } else if (!blank) {
        screen_tell_error(screen, "%s", unknown.message);
    }
    error_clear(&unknown);
    free(whole);
    return true;
}

void commands_proceed(struct commands *commands, struct screen *screen)
{
    command_job_collect(screen, &commands->job);
    while (screen->commands.len && !screen->dialog.text && !screen->quitting &&
           start_next(commands, screen))
        continue;
}

static void tell_refinement(struct commands *commands, struct screen *screen,
                            const struct sent_command *command, const char *reply)
{
    const struct snapshot *snapshot = screen->snapshot;
    CLEANUP(strbuf_free) struct strbuf text = {0};
    for (size_t i = command->refinements; i < snapshot->refinements.len; i++)
        strbuf_addf(&text, "%s `%s`. ", snapshot->refinements.at[i].removed ? "Removed" : "Added",
                    snapshot->refinements.at[i].line);
    AUTO_FREE char *taken = command->verb == VERB_UNDO ? rest_of(command->line, VERB_UNDO) : NULL;
    if (taken) {
        strbuf_truncate(&text, 0);
        strbuf_addf(&text, "Took back `%s`. ", taken);
    }
    bool undone = command->verb == VERB_UNDO && !taken;
    const char *next = undone ? "\nSpace resumes." : "\nSpace resumes, and u takes this back.";
    bool resuming = commands->sent.len || screen->commands.len || !snapshot->paused;
    screen_tell(screen, "%s%s%s", undone ? "Undone. " : strbuf_text(&text), reply,
                resuming ? "" : next);
}

void commands_take_reply(struct commands *commands, struct screen *screen,
                         const struct reply *reply)
{
    if (!commands->sent.len || commands->sent.at[0].serial != reply->serial)
        return;
    struct sent_command command = commands->sent.at[0];
    memmove(commands->sent.at, commands->sent.at + 1,
            --commands->sent.len * sizeof *commands->sent.at);
    if (reply->failed && command.verb == VERB_COPY)
        screen_drop_commands(screen);
    if (reply->failed && command.verb == VERB_RELOAD)
        edit_offer_again(screen, reply->text);
    else if (!reply->failed && command.verb == VERB_RUNS)
        pager_show(screen, command.line, reply->text, PAGER_PLAIN);
    else if (!reply->failed && changes_purpose(command.verb) && command.verb != VERB_COPY)
        tell_refinement(commands, screen, &command, reply->text);
    else
        pager_report(screen, command.line, reply->text, reply->failed);
    free(command.line);
}

void commands_free(struct commands *commands, struct screen *screen)
{
    command_job_free(screen, &commands->job);
    VEC_FOREACH (command, &commands->sent)
        free(command->line);
    VEC_FREE(&commands->sent);
}
