#include "store/gitrestore.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"
#include "store/gitcommand.h"
#include "store/gitstage.h"

static const char going_back[] = "go back";
static const struct gitskip_reason in_the_way = {"something that no commit holds is in its place",
                                                 false};

struct restore {
    const struct gitfolder *git;
    struct gitstage stage;
    git_object *commit;
    StrVec removed, written; /* paths in the repository */
    SkippedFiles skipped;
};

static void restore_free(struct restore *restore)
{
    gitstage_free(&restore->stage);
    git_object_free(restore->commit);
    strvec_free(&restore->removed);
    strvec_free(&restore->written);
    gitskip_free(&restore->skipped);
}

static bool check_committed(const struct gitfolder *git, const git_tree *root, struct error *error)
{
    GitHistory history = {0};
    git_oid now = gitfolder_id(git, root);
    bool found = false, ok = gitfolder_history(git, &history, error);
    for (size_t i = 0; ok && !git_oid_is_zero(&now) && !found && i < history.len; i++) {
        git_tree *then = gitfolder_tree(git, history.at[i].id, error);
        ok = then;
        found = then && git_oid_equal(git_tree_id(then), &now);
        git_tree_free(then);
    }
    gitfolder_free_history(&history);
    return ok && (found || error_set(error, STATUS_USAGE,
                                     "%s: going back would lose changes that are not committed; "
                                     "`save` them first",
                                     git->folder));
}

static void plan_file(struct restore *restore, const git_diff_delta *delta)
{
    const struct gitfolder *git = restore->git;
    const struct gitstage *stage = &restore->stage;
    const char *path = delta->new_file.path;
    const struct gitskip_reason *reason = gitskip_find(&stage->skipped, path + strlen(git->prefix));
    if (delta->old_file.mode == GIT_FILEMODE_COMMIT || delta->new_file.mode == GIT_FILEMODE_COMMIT)
        reason = &gitskip_submodule;
    /* An entry that is in the way of a new file is itself one of the changes. */
    if (!reason && (delta->status != GIT_DELTA_ADDED || !gitstage_is_blocked(git, path)))
        reason = gitskip_for_path(git, stage->config, stage->index, path);
    if (!reason && delta->status != GIT_DELTA_DELETED)
        reason = gitskip_for_content(git, stage->config, git_object_id(restore->commit), path);
    if (reason)
        gitskip_add(&restore->skipped, git, path, reason);
    else
        strvec_push(delta->status == GIT_DELTA_DELETED ? &restore->removed : &restore->written,
                    path);
}

static bool plan(struct restore *restore, const char *revision, struct error *error)
{
    const struct gitfolder *git = restore->git;
    AUTO_FREE char *peeled = xasprintf("%s^{commit}", revision);
    git_diff_options options = {.version = GIT_DIFF_OPTIONS_VERSION,
                                .flags = GIT_DIFF_INCLUDE_TYPECHANGE};
    git_tree *then = NULL;
    git_diff *diff = NULL;
    int status = git_revparse_single(&restore->commit, git->repository, peeled);
    status = status ? status : git_commit_tree(&then, (git_commit *)restore->commit);
    if (!status)
        status = git_diff_tree_to_tree(&diff, git->repository, restore->stage.tree, then, &options);
    for (size_t i = 0; !status && i < git_diff_num_deltas(diff); i++)
        if (text_starts_with(git_diff_get_delta(diff, i)->new_file.path, git->prefix))
            plan_file(restore, git_diff_get_delta(diff, i));
    git_diff_free(diff);
    git_tree_free(then);
    return gitfolder_check(git, status, going_back, error);
}

/* Folders that this empties go too, as they do under git. */
static bool remove_files(const struct restore *restore, struct error *error)
{
    const struct gitfolder *git = restore->git;
    VEC_FOREACH (path, &restore->removed) {
        AUTO_FREE char *file = paths_join(git->folder, *path + strlen(git->prefix));
        if (unlink(file) != 0 && errno != ENOENT)
            return error_set(error, STATUS_USAGE, "%s: cannot remove it: %s", file,
                             strerror(errno));
        do
            *strrchr(file, '/') = '\0';
        while (strlen(file) > strlen(git->folder) && rmdir(file) == 0);
    }
    return true;
}

/* Against an empty baseline, libgit2 writes these paths and does nothing else. */
static bool check_out(const struct restore *restore, const StrVec *paths, struct error *error)
{
    git_checkout_options options;
    git_checkout_options_init(&options, GIT_CHECKOUT_OPTIONS_VERSION);
    options.checkout_strategy = GIT_CHECKOUT_FORCE | GIT_CHECKOUT_DONT_UPDATE_INDEX |
                                GIT_CHECKOUT_DONT_WRITE_INDEX | GIT_CHECKOUT_NO_REFRESH |
                                GIT_CHECKOUT_DISABLE_PATHSPEC_MATCH;
    options.paths = (git_strarray){paths->at, paths->len};
    int status = git_index_new(&options.baseline_index);
    if (!status && paths->len) /* to libgit2, no paths mean all paths */
        status = git_checkout_tree(restore->git->repository, restore->commit, &options);
    git_index_free(options.baseline_index);
    return gitfolder_check(restore->git, status, going_back, error);
}

/* After the removals, whatever is still in the place of a new file is ignored or skipped. */
static bool write_files(struct restore *restore, struct error *error)
{
    const struct gitfolder *git = restore->git;
    CLEANUP(strvec_free) StrVec paths = {0};
    VEC_FOREACH (path, &restore->written) {
        AUTO_FREE char *file = paths_join(git->folder, *path + strlen(git->prefix));
        struct stat info;
        bool there = lstat(file, &info) == 0;
        if (!git_index_get_bypath(restore->stage.index, *path, 0) &&
            (there || gitstage_is_blocked(git, *path))) {
            gitskip_add(&restore->skipped, git, *path, &in_the_way);
            continue;
        }
        /* libgit2 would write through a symbolic link, into whatever it points to. */
        if (there && S_ISLNK(info.st_mode) && unlink(file) != 0)
            return error_set(error, STATUS_USAGE, "%s: cannot remove it: %s", file,
                             strerror(errno));
        strvec_push(&paths, *path);
    }
    return check_out(restore, &paths, error);
}

static char *advice(const struct restore *restore, const char *revision)
{
    AUTO_FREE char *command = gitcommand_restore(restore->git->folder, revision, &restore->skipped);
    return xasprintf(
        "\nThis makes git go back, and overwrites changes that are not committed:\n  %s", command);
}

static bool refuse_with_advice(const struct restore *restore, const char *revision,
                               struct error *error)
{
    AUTO_FREE char *text = advice(restore, revision);
    return error_set(error, STATUS_USAGE, "%s\nNo file was changed.%s", error->message, text);
}

bool gitrestore_folder(const struct gitfolder *git, const char *revision, const char *needed,
                       struct strbuf *notes, struct error *error)
{
    CLEANUP(restore_free) struct restore restore = {.git = git};
    if (!gitstage_check_idle(git, error))
        return false;
    if (!gitstage_build(&restore.stage, git, error))
        return refuse_with_advice(&restore, revision, error);
    if (!check_committed(git, restore.stage.tree, error) || !plan(&restore, revision, error))
        return false;
    VEC_FOREACH (file, &restore.stage.skipped) {
        AUTO_FREE char *path = xasprintf("%s%s", git->prefix, file->path);
        if (!gitskip_find(&restore.skipped, file->path))
            gitskip_add(&restore.skipped, git, path, file->reason);
    }
    const struct gitskip_reason *reason = gitskip_find(&restore.skipped, needed);
    if (reason) {
        error_put(error, STATUS_USAGE, "%s: cannot take %s back: %s", git->folder, needed,
                  reason->text);
        return reason->git_can && refuse_with_advice(&restore, revision, error);
    }
    if (!remove_files(&restore, error) || !write_files(&restore, error))
        return false;
    AUTO_FREE char *text = advice(&restore, revision);
    if (gitskip_describe(&restore.skipped, notes))
        strbuf_add(notes, text);
    return true;
}
