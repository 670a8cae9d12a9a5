#include "session/repo/repo.h"

#include <git2.h>
#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/textfile.h"
#include "format/dot_read.h"
#include "format/export.h"
#include "purpose/catalogue.h"
#include "session/repo/commit_message.h"
#include "store/gitplain.h"
#include "store/gitprogram.h"

#define CONF_NAME "purpose.conf"
#define TYPESTATE_NAME "typestate.dot"

/* The user's own repository if the purpose is in it, or else NULL. */
static char *own_repository(const struct location *location)
{
    AUTO_FREE char *given = catalogue_own_folder(), *own = paths_absolute(given);
    bool inside = text_starts_with(location->folder, own) && location->folder[strlen(own)] == '/';
    return inside ? xstrdup(own) : NULL;
}

/* A home folder that is itself under git does not take in the user's own purposes. */
static enum gitfolder_opened open_location(struct gitfolder *git, const struct location *location,
                                           struct error *error)
{
    AUTO_FREE char *top = own_repository(location);
    enum gitfolder_opened opened = gitfolder_open(git, location->folder, top, error);
    if (opened == GITFOLDER_NONE)
        error_put(error, STATUS_USAGE, "%s: there is no git repository here, and so no history; %s",
                  location->shown,
                  location->model ? "`git init` makes one" : "saving the purpose makes one");
    return opened;
}

bool repo_exists(const struct location *location)
{
    CLEANUP(gitfolder_close) struct gitfolder git;
    CLEANUP(error_clear) struct error ignored = {0};
    return open_location(&git, location, &ignored) != GITFOLDER_NONE;
}

/* Who changes the repository. Unless that is libgit2, the error says why it cannot. */
enum writer {
    WRITER_LIBGIT2,
    WRITER_GIT,
    WRITER_MISSING, /* it takes git, which is not installed */
    WRITER_NONE,    /* there is no repository, or it is busy with a merge or the like */
};

static enum writer open_for_writing(struct gitfolder *git, const struct location *location,
                                    struct error *error)
{
    enum gitfolder_opened opened = open_location(git, location, error);
    if (opened == GITFOLDER_NONE || (git->prefix && !gitfolder_check_idle(git, error)))
        return WRITER_NONE;
    if (opened == GITFOLDER_OPEN && gitplain_check(git, error))
        return WRITER_LIBGIT2;
    AUTO_FREE char *program = paths_which("git");
    return program ? WRITER_GIT : WRITER_MISSING;
}

bool repo_runs_git(const struct location *location)
{
    CLEANUP(gitfolder_close) struct gitfolder git;
    CLEANUP(error_clear) struct error ignored = {0};
    return open_for_writing(&git, location, &ignored) == WRITER_GIT;
}

char *repo_proposed_folder(const struct location *location)
{
    char *own = own_repository(location);
    return own ? own : xstrdup(location->folder);
}

static bool check_not_model(const struct location *location, struct error *error)
{
    return !location->model ||
           error_set(error, STATUS_USAGE,
                     "%s is a model, which has no purpose to keep; export its typestate, or make a "
                     "folder whose purpose.conf says `link model FILE.dot`",
                     paths_base(location->model));
}

bool repo_check_changeable(const struct location *location, struct error *error)
{
    return check_not_model(location, error) &&
           (!location->read_only ||
            error_set(error, STATUS_USAGE, "%s: the purpose is read-only; work on a copy of it",
                      location->shown));
}

bool repo_create(const struct location *location, struct error *error)
{
    AUTO_FREE char *folder = repo_proposed_folder(location);
    return repo_check_changeable(location, error) && gitfolder_init(folder, error);
}

/* The text of purpose.conf in the folder, or NULL. */
static char *conf_now(const struct gitfolder *git)
{
    CLEANUP(error_clear) struct error ignored = {0};
    AUTO_FREE char *path = paths_join(git->folder, CONF_NAME);
    return textfile_read(path, CAP_PURPOSE_BYTES, &ignored);
}

/* Its text in the last commit, or NULL. */
static char *conf_before(const struct gitfolder *git, enum writer writer)
{
    CLEANUP(error_clear) struct error ignored = {0};
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    bool found = writer == WRITER_GIT
                     ? gitprogram_read(git->folder, CONF_NAME, &bytes)
                     : git->prefix && gitfolder_read(git, "HEAD", CONF_NAME, &bytes, &ignored);
    return found ? textfile_decode(CONF_NAME, strbuf_text(&bytes), bytes.len, &ignored) : NULL;
}

static char *message_for(const struct gitfolder *git, enum writer writer,
                         const struct snapshot *snapshot, const char *given)
{
    if (given && given[strspn(given, " \t\n")]) {
        AUTO_FREE char *clean = text_clean_lines(given);
        return xasprintf("%s%s", clean, text_ends_with(clean, "\n") ? "" : "\n");
    }
    AUTO_FREE char *before = conf_before(git, writer), *now = conf_now(git);
    return commit_message_compose(snapshot, before, now);
}

/* The message goes into a file among the stored runs, so that the command is one line. */
static void add_commit_command(struct strbuf *said, const struct location *location,
                               const char *message)
{
    AUTO_FREE char *folder = paths_join(location->folder, ".callstar");
    AUTO_FREE char *file = paths_join(folder, "commit-message"),
                   *ignore = paths_join(folder, ".gitignore");
    AUTO_FREE char *command = gitprogram_commit_line(location->folder, file);
    CLEANUP(error_clear) struct error error = {0};
    if (file_make_folder(folder, &error) &&
        (file_exists(ignore) || file_write(ignore, "*\n", 2, &error)) &&
        file_write(file, message, strlen(message), &error))
        strbuf_addf(said, "\nInstall git and save again, or run this where git is:\n  %s", command);
    else
        strbuf_addf(said, "\nCommit the folder with git. No message could be kept: %s",
                    error.message);
}

static char *describe(const struct snapshot *snapshot, const struct gitchange *made,
                      const char *message)
{
    if (!made->short_id.len)
        return xasprintf(
            "Nothing to save: %s is as it was in the last commit%s.%s", snapshot->location.name,
            made->notes.len ? ", apart from what follows" : "", strbuf_text(&made->notes));
    struct strbuf said = {0};
    strbuf_addf(&said, "Saved as commit %s on %s: %.*s", made->short_id.at,
                made->branch.len ? made->branch.at : "a detached HEAD", (int)strcspn(message, "\n"),
                message);
    if (!made->branch.len)
        strbuf_add(&said, "\nNo branch holds it yet; `git switch -c NAME` makes one.");
    if (!snapshot->learned)
        strbuf_add(&said, "\nLearning has not finished, so the commit has no new typestate.");
    strbuf_add(&said, strbuf_text(&made->notes));
    return strbuf_take(&said);
}

static void free_change(struct gitchange *made)
{
    strbuf_free(&made->short_id);
    strbuf_free(&made->branch);
    strbuf_free(&made->notes);
}

static char *commit(const struct snapshot *snapshot, const char *given, struct error *error)
{
    static const char *const needed[] = {CONF_NAME, TYPESTATE_NAME, NULL};
    CLEANUP(gitfolder_close) struct gitfolder git;
    CLEANUP(free_change) struct gitchange made = {0};
    enum writer writer = open_for_writing(&git, &snapshot->location, error);
    AUTO_FREE char *message = message_for(&git, writer, snapshot, given);
    if ((writer == WRITER_LIBGIT2 && gitplain_commit(&git, message, needed, &made, error)) ||
        (writer == WRITER_GIT && gitprogram_commit(git.folder, message, needed, &made, error))) {
        error_clear(error);
        return describe(snapshot, &made, message);
    }
    CLEANUP(strbuf_free) struct strbuf cure = {0};
    if (writer == WRITER_MISSING)
        add_commit_command(&cure, &snapshot->location, message);
    else
        strbuf_add(&cure, " Then save again.");
    error_put(error, STATUS_USAGE,
              "%s\nNothing was committed, and nothing is lost: the files are in %s.%s",
              error->message, snapshot->location.shown, cure.at);
    return NULL;
}

char *repo_save(const struct snapshot *snapshot, const char *message, struct error *error)
{
    AUTO_FREE char *path = paths_join(snapshot->location.folder, TYPESTATE_NAME);
    bool ok = repo_check_changeable(&snapshot->location, error) &&
              (!snapshot->learned || export_typestate(snapshot->learned, path, error));
    return ok ? commit(snapshot, message, error) : NULL;
}

bool repo_unsaved(const struct snapshot *snapshot)
{
    if (snapshot->location.model || !snapshot->refinements.len)
        return false;
    CLEANUP(gitfolder_close) struct gitfolder git;
    CLEANUP(error_clear) struct error ignored = {0};
    enum writer writer = open_for_writing(&git, &snapshot->location, &ignored);
    AUTO_FREE char *before = conf_before(&git, writer), *now = conf_now(&git);
    return commit_message_has_refinement(snapshot, before, now);
}

bool repo_history(const struct location *location, GitHistory *history, struct error *error)
{
    *history = (GitHistory){0};
    if (!check_not_model(location, error))
        return false;
    CLEANUP(gitfolder_close) struct gitfolder git;
    enum gitfolder_opened opened = open_location(&git, location, error);
    AUTO_FREE char *command = gitprogram_line(location->folder, "log");
    if (opened == GITFOLDER_BROKEN)
        error_put(error, STATUS_USAGE, "%s\nThis makes git show the history:\n  %s", error->message,
                  command);
    return opened == GITFOLDER_OPEN && gitfolder_history(&git, history, error);
}

static struct typestate *typestate_now(const struct location *location, const char *name,
                                       struct error *error)
{
    /* The path as the user knows it is the better one for messages. */
    AUTO_FREE char *shown = paths_join(location->shown, name),
                   *path = paths_join(location->folder, name);
    struct typestate *typestate = NULL;
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    if (!file_exists(path))
        error_put(error, STATUS_USAGE,
                  "%s has no saved typestate yet; `callstar learn %s --save` writes one",
                  location->name, location->shown);
    else if (file_read(path, CAP_FILE_BYTES, &bytes, error))
        typestate = dot_read_bytes(strcmp(location->shown, ".") == 0 ? name : shown, bytes.at,
                                   bytes.len, error);
    return typestate;
}

struct typestate *repo_typestate(const struct location *location, const char *revision,
                                 struct error *error)
{
    const char *name = location->model ? paths_base(location->model) : TYPESTATE_NAME;
    if (!revision)
        return typestate_now(location, name, error);
    CLEANUP(gitfolder_close) struct gitfolder git;
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    AUTO_FREE char *shown = xasprintf("%s@%s", location->name, revision);
    if (open_location(&git, location, error) != GITFOLDER_OPEN ||
        !gitfolder_read(&git, revision, name, &bytes, error))
        return NULL;
    return dot_read_bytes(shown, strbuf_text(&bytes), bytes.len, error);
}

bool repo_go_back(const struct location *location, const char *revision, struct strbuf *notes,
                  struct error *error)
{
    if (!repo_check_changeable(location, error))
        return false;
    CLEANUP(gitfolder_close) struct gitfolder git;
    CLEANUP(strbuf_free) struct strbuf conf = {0};
    enum writer writer = open_for_writing(&git, location, error);
    if (writer == WRITER_NONE || !git.prefix ||
        !gitfolder_read(&git, revision, CONF_NAME, &conf, error))
        return false;
    if (writer == WRITER_MISSING)
        return error_set(error, STATUS_USAGE, "%s\nNo file was changed. Install git to go back.",
                         error->message);
    error_clear(error);
    git_tree *then = gitfolder_tree(&git, revision, error);
    bool ok = then && (writer == WRITER_GIT ? gitprogram_go_back(&git, then, notes, error)
                                            : gitplain_go_back(&git, then, notes, error));
    git_tree_free(then);
    return ok;
}
