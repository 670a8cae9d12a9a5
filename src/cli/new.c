#include <signal.h>

#include "base/text.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "scaffold/scaffold.h"

static volatile sig_atomic_t interrupted;

static void on_signal(int number)
{
    (void)number;
    interrupted = true;
}

static bool tell(void *context, const char *line)
{
    if (line)
        console_listen(context, SESSION_PROGRESS, line, NULL);
    return !interrupted;
}

/* The trial has to end by itself, or its scratch folder would stay. */
static void catch_signals(void)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (signal(endings[i], on_signal) == SIG_IGN && endings[i] == SIGHUP) /* nohup */
            signal(SIGHUP, SIG_IGN);
}

enum status cli_new(char **words, struct options *options, struct error *error)
{
    options->scaffold.name = words[0];
    options->scaffold.progress.tell = tell;
    if (!request_check(&options->scaffold, error))
        return error->status;
    if (options->scaffold.class_name)
        console_say(SCAFFOLD_WARNING);
    catch_signals();
    struct strbuf advice = {0};
    struct scaffold *scaffold = scaffold_try(&options->scaffold, error);
    bool ok = scaffold && scaffold_write(scaffold, &advice, &advice, error);
    scaffold_free(scaffold);
    console_end_progress();
    AUTO_FREE char *clean = text_clean_lines(ok ? strbuf_text(&advice) : "");
    strbuf_truncate(&advice, 0);
    strbuf_add(&advice, clean);
    console_print(&advice);
    return ok ? STATUS_OK : error->status;
}
