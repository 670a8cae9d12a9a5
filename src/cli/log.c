#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "format/prose.h"
#include "purpose/location.h"
#include "session/repo/repo.h"

static void add_version(struct strbuf *text, const struct gitfolder_version *version)
{
    strbuf_add(text, text->len ? "\n" : "");
    prose_addf(text, "%s  %s  %s  (%s)", version->short_id, version->date, version->subject,
               version->author);
    strbuf_addc(text, '\n');
    for (const char *line = version->body; *line; line += *line == '\n') {
        size_t len = strcspn(line, "\n");
        if (len) {
            prose_addf(text, "    %.*s", (int)len, line);
            strbuf_addc(text, '\n');
        }
        line += len;
    }
}

enum status cli_log(char **words, struct options *options, struct error *error)
{
    (void)options;
    CLEANUP(location_free) struct location location = {0};
    CLEANUP(gitfolder_free_history) GitHistory history = {0};
    bool ok = location_find(&location, words[0], error) && repo_history(&location, &history, error);
    struct strbuf text = {0};
    VEC_FOREACH (version, &history)
        add_version(&text, version);
    console_print(&text);
    if (ok && !history.len)
        console_say("%s has no history yet; `callstar learn %s --save` begins it.", location.name,
                    words[0]);
    return ok ? STATUS_OK : error->status;
}
