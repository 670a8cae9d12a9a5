#include "ui/commands/commands.h"

#include <stdlib.h>
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"
#include "purpose/command.h"
#include "ui/commands/edit.h"
#include "ui/commands/outcome.h"
#include "ui/commands/repository.h"
#include "ui/commands/task.h"
#include "ui/help.h"
#include "ui/views/pager.h"

/* A line that the session has not answered yet. */
struct request {
    uint64_t serial;
    enum verb verb;
    char *line;
    size_t refinements; /* how many there were before it */
};

static StrVec waiting;
static VEC(struct request) requests;

static bool changes_purpose(enum verb verb)
{
    return command_is_purpose_line(verb) || verb == VERB_ACCEPT || verb == VERB_UNDO ||
           verb == VERB_COPY;
}

static bool must_wait(enum verb verb)
{
    if (verb < VERB_EDIT || verb == VERB_HELP)
        return false;
    VEC_FOREACH (request, &requests)
        if (changes_purpose(request->verb))
            return true;
    return task_is_busy();
}

void commands_give(struct screen *screen, const char *line)
{
    (void)screen;
    strvec_push(&waiting, line);
}

void commands_give_first(struct screen *screen, const char *line)
{
    commands_give(screen, line);
    char *added = VEC_LAST(&waiting);
    memmove(waiting.at + 1, waiting.at, (waiting.len - 1) * sizeof *waiting.at);
    waiting.at[0] = added;
}

void commands_drop_waiting(void)
{
    strvec_free(&waiting);
}

static void send_to_session(struct screen *screen, enum verb verb, const char *line)
{
    struct request request = {session_command(screen->session, line), verb, xstrdup(line),
                              screen->snapshot->refinements.len};
    VEC_PUSH(&requests, request);
    if (verb == VERB_QUERY || verb == VERB_COUNTEREXAMPLE)
        screen_tell(screen, "Running…");
    else if (verb == VERB_RELOAD)
        screen_tell(screen, "Building the harness, and connecting again…");
}

/* No shell reads the prompt, so `~/` is expanded here. */
static void use_path(struct screen *screen, enum verb verb, const char *typed)
{
    const char *home = getenv("HOME");
    char *path =
        home && text_starts_with(typed, "~/") ? paths_join(home, typed + 2) : xstrdup(typed);
    struct strbuf line = {0};
    words_append(&line, command_of(verb)->name);
    words_append(&line, path);
    if (verb == VERB_EXPORT)
        repository_export(screen, path);
    else
        send_to_session(screen, verb, line.at);
    strbuf_free(&line);
    free(path);
}

/* `rest` is what follows the verb, or NULL. */
static void carry_out(struct screen *screen, enum verb verb, const char *line, const char *rest)
{
    if (verb == VERB_QUIT)
        repository_quit(screen);
    else if (verb == VERB_HELP)
        help_show(screen);
    else if (verb == VERB_EDIT)
        edit_harness(screen);
    else if (verb == VERB_SAVE)
        repository_save(screen, rest);
    else if (verb == VERB_LOG)
        repository_log(screen);
    else if (verb == VERB_DIFF)
        repository_diff(screen, rest);
    else if (rest && (verb == VERB_EXPORT || verb == VERB_COPY))
        use_path(screen, verb, rest);
    else if (verb == VERB_EXPORT)
        repository_export(screen, NULL);
    else
        send_to_session(screen, verb, line);
}

/* A commit message is taken as it was typed, apostrophes and all, unless it is one quoted word. */
static char *rest_of(const char *line, enum verb verb)
{
    line += strcspn(line, " \t");
    line += strspn(line, " \t");
    StrVec words = {0};
    struct error open_quote = {0};
    bool one_word = words_split(line, &words, &open_quote) && words.len == 1;
    bool quoted = *line == '"' || *line == '\'';
    char *rest = one_word && (quoted || verb != VERB_SAVE) ? xstrdup(words.at[0])
                 : *line                                   ? xstrdup(line)
                                                           : NULL;
    error_clear(&open_quote);
    strvec_free(&words);
    return rest;
}

/* False if the first line has to wait. */
static bool start_next(struct screen *screen)
{
    char *whole = waiting.at[0];
    const char *line = whole + strspn(whole, " \t:");
    char *word = xstrndup(line, strcspn(line, " \t"));
    struct error unknown = {0};
    enum verb verb = VERB_QUIT;
    bool blank = !*word || *word == '#';
    bool known = !blank && (strcmp(word, "q") == 0 || command_find(word, true, &verb, &unknown));
    free(word);
    if (known && must_wait(verb)) {
        if (!screen->notice && !task_is_busy())
            screen_tell(screen, "Waiting for the session to take up the last change…");
        return false;
    }
    memmove(waiting.at, waiting.at + 1, waiting.len-- * sizeof *waiting.at);
    if (known) {
        char *rest = rest_of(line, verb);
        carry_out(screen, verb, line, rest);
        free(rest);
    } else if (!blank) {
        screen_complain(screen, "%s", unknown.message);
    }
    error_clear(&unknown);
    free(whole);
    return true;
}

void commands_proceed(struct screen *screen)
{
    task_collect(screen);
    while (waiting.len && !screen->question.text && !screen->leaving && start_next(screen))
        continue;
    if (!screen->leaving)
        outcome_examine(screen);
}

static void tell_refinement(struct screen *screen, const struct request *request, const char *reply)
{
    const struct snapshot *snapshot = screen->snapshot;
    struct strbuf text = {0};
    for (size_t i = request->refinements; i < snapshot->refinements.len; i++)
        strbuf_addf(&text, "%s `%s`. ", snapshot->refinements.at[i].removed ? "Removed" : "Added",
                    snapshot->refinements.at[i].line);
    bool undone = request->verb == VERB_UNDO;
    const char *next = undone ? "\nSpace resumes." : "\nSpace resumes, and u takes this back.";
    bool gone_on = requests.len || waiting.len || !snapshot->paused;
    screen_tell(screen, "%s%s%s", undone ? "Undone. " : strbuf_text(&text), reply,
                gone_on ? "" : next);
    strbuf_free(&text);
}

void commands_take_reply(struct screen *screen, const struct reply *reply)
{
    if (!requests.len || requests.at[0].serial != reply->serial)
        return;
    struct request request = requests.at[0];
    memmove(requests.at, requests.at + 1, --requests.len * sizeof *requests.at);
    if (reply->failed && request.verb == VERB_COPY)
        commands_drop_waiting();
    if (reply->failed && request.verb == VERB_RELOAD)
        edit_offer_again(screen, reply->text);
    else if (!reply->failed && request.verb == VERB_RUNS)
        pager_show(screen, request.line, reply->text, PAGER_PLAIN);
    else if (!reply->failed && changes_purpose(request.verb) && request.verb != VERB_COPY)
        tell_refinement(screen, &request, reply->text);
    else
        pager_report(screen, request.line, reply->text, reply->failed);
    free(request.line);
}

void commands_free(struct screen *screen)
{
    task_wait(screen);
    outcome_free();
    commands_drop_waiting();
    VEC_FOREACH (request, &requests)
        free(request->line);
    VEC_FREE(&requests);
}
