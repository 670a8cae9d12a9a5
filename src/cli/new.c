#include "base/text.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "scaffold/scaffold.h"

static bool tell(void *context, const char *line)
{
    if (line)
        console_listen(context, SESSION_PROGRESS, line, NULL);
    return true;
}

enum status cli_new(char **words, struct options *options, struct error *error)
{
    options->scaffold.name = words[0];
    options->scaffold.progress.tell = tell;
    struct strbuf advice = {0};
    bool ok = scaffold_write(&options->scaffold, &advice, error);
    AUTO_FREE char *clean = text_clean_lines(strbuf_text(&advice));
    strbuf_truncate(&advice, 0);
    strbuf_add(&advice, clean);
    console_print(&advice);
    return ok ? STATUS_OK : error->status;
}
