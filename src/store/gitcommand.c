#include "store/gitcommand.h"

#include <ctype.h>
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "store/gitdiscover.h"

static bool is_plain(unsigned char byte)
{
    return byte < 0x80 && (isalnum(byte) || strchr("/._-=", byte));
}

/* What a terminal would not show as it is goes into $'...', so that the line can be copied. */
static void add_word(struct strbuf *line, const char *word)
{
    AUTO_FREE char *clean = text_clean(word);
    bool shown = strcmp(clean, word) == 0, plain = *word;
    for (const char *at = word; *at; at++)
        plain &= is_plain((unsigned char)*at);
    strbuf_add(line, plain ? " " : shown ? " '" : " $'");
    for (const char *at = word; *at; at++) {
        if (!shown && !is_plain((unsigned char)*at))
            strbuf_addf(line, "\\%03o", (unsigned char)*at);
        else if (*at == '\'')
            strbuf_add(line, "'\\''");
        else
            strbuf_addc(line, *at);
    }
    strbuf_add(line, plain ? "" : "'");
}

/* What GIT_DIR and its like mean depends on the working directory, so with them git stays in it. */
static void add_git(struct strbuf *line, const char *folder, const char *subcommand)
{
    strbuf_add(line, "git");
    if (!gitdiscover_override()) {
        strbuf_add(line, " -C");
        add_word(line, folder);
    }
    strbuf_addf(line, " %s", subcommand);
}

static void add_paths(struct strbuf *line, const char *folder, const SkippedFiles *skipped)
{
    bool absolute = gitdiscover_override();
    AUTO_FREE char *whole = absolute ? xasprintf(":(literal)%s", folder) : xstrdup(".");
    strbuf_add(line, " --");
    add_word(line, whole);
    VEC_FOREACH (file, skipped) {
        AUTO_FREE char *path = absolute ? paths_join(folder, file->path) : xstrdup(file->path);
        AUTO_FREE char *excluded = xasprintf(":(exclude,literal)%s", path);
        if (!file->reason->git_can)
            add_word(line, excluded);
    }
}

char *gitcommand_commit(const char *folder, const char *message_file, const SkippedFiles *skipped)
{
    struct strbuf line = {0};
    add_git(&line, folder, "add -A");
    add_paths(&line, folder, &(SkippedFiles){0});
    strbuf_add(&line, " && ");
    add_git(&line, folder, "commit -F");
    add_word(&line, message_file);
    add_paths(&line, folder, skipped);
    return strbuf_take(&line);
}

char *gitcommand_restore(const char *folder, const char *revision, const SkippedFiles *skipped)
{
    struct strbuf line = {0};
    add_git(&line, folder, "restore --source");
    add_word(&line, revision);
    add_paths(&line, folder, skipped);
    return strbuf_take(&line);
}

char *gitcommand_log(const char *folder)
{
    struct strbuf line = {0};
    add_git(&line, folder, "log");
    add_paths(&line, folder, &(SkippedFiles){0});
    return strbuf_take(&line);
}
