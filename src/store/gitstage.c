#include "store/gitstage.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/system.h"
#include "base/text.h"
#include "store/gitconfig.h"

static const char staging[] = "stage its files";

/* An index that cannot be read is for gitstage_build() to report. */
static bool check_no_conflict(const struct gitfolder *git, struct error *error)
{
    git_index *index = NULL;
    AUTO_FREE char *file = paths_join(git_repository_path(git->repository), "index");
    size_t count = git_index_open(&index, file) == 0 ? git_index_entrycount(index) : 0;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        const git_index_entry *entry = git_index_get_byindex(index, i);
        if (git_index_entry_is_conflict(entry) && text_starts_with(entry->path, git->prefix))
            ok = error_set(error, STATUS_USAGE,
                           "%s: %s has a merge conflict; resolve it and `git add` it first",
                           git->folder, entry->path + strlen(git->prefix));
    }
    git_index_free(index);
    return ok;
}

bool gitstage_check_idle(const struct gitfolder *git, struct error *error)
{
    int state = git_repository_state(git->repository);
    if (state == GIT_REPOSITORY_STATE_NONE)
        return check_no_conflict(git, error);
    const char *work = "rebase";
    if (state == GIT_REPOSITORY_STATE_MERGE)
        work = "merge";
    else if (state == GIT_REPOSITORY_STATE_BISECT)
        work = "bisection";
    else if (state == GIT_REPOSITORY_STATE_REVERT ||
             state == GIT_REPOSITORY_STATE_REVERT_SEQUENCE ||
             state == GIT_REPOSITORY_STATE_CHERRYPICK ||
             state == GIT_REPOSITORY_STATE_CHERRYPICK_SEQUENCE)
        work = "revert or cherry-pick";
    return error_set(error, STATUS_USAGE,
                     "%s: a %s is in progress in its repository; finish or abort that first",
                     git->folder, work);
}

static bool is_stored_run(const char *path)
{
    return text_starts_with(path, ".callstar/") || strstr(path, "/.callstar/");
}

static StrVec paths_under(git_index *index, const char *prefix)
{
    StrVec paths = {0};
    for (size_t i = 0; i < git_index_entrycount(index); i++) {
        const char *path = git_index_get_byindex(index, i)->path;
        if (text_starts_with(path, prefix))
            strvec_push(&paths, path);
    }
    return paths;
}

bool gitstage_is_blocked(const struct gitfolder *git, const char *path)
{
    const char *name = path + strlen(git->prefix);
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++) {
        AUTO_FREE char *parent = xasprintf("%s/%.*s", git->folder, (int)(slash - name), name);
        struct stat info;
        if (lstat(parent, &info) == 0 && !S_ISDIR(info.st_mode))
            return true;
    }
    return false;
}

static bool is_same_time(git_index_time noted, struct timespec now)
{
    return noted.seconds == (int32_t)now.tv_sec && noted.nanoseconds == (uint32_t)now.tv_nsec;
}

static bool is_earlier(struct timespec a, struct timespec b)
{
    return a.tv_sec == b.tv_sec ? a.tv_nsec < b.tv_nsec : a.tv_sec < b.tv_sec;
}

/* This is git's own test. A file that is no older than the index could have changed within one
 * tick of the clock, and so does not pass. */
static bool is_untouched(git_index *index, const git_index_entry *entry, const struct stat *info)
{
    struct stat written;
    return is_same_time(entry->mtime, system_modified(info)) &&
           is_same_time(entry->ctime, system_changed(info)) &&
           entry->file_size == (uint32_t)info->st_size && !stat(git_index_path(index), &written) &&
           is_earlier(system_modified(info), system_modified(&written));
}

static bool has_same_bytes(const git_index_entry *entry, const char *file, const struct stat *info)
{
    git_oid id;
    return S_ISREG(info->st_mode) && git_odb_hashfile(&id, file, GIT_OBJECT_BLOB) == 0 &&
           git_oid_equal(&id, &entry->id);
}

static bool stage_file(struct gitstage *stage, const struct gitfolder *git, const char *path,
                       const struct stat *info, struct error *error)
{
    const git_index_entry *entry = git_index_get_bypath(stage->index, path, 0);
    if (entry && (entry->flags_extended & GIT_INDEX_ENTRY_INTENT_TO_ADD))
        entry = NULL;
    if (entry && is_untouched(stage->index, entry, info))
        return true;
    const struct gitskip_reason *reason = gitskip_for_path(git, stage->config, stage->index, path);
    if (!reason && S_ISREG(info->st_mode))
        reason = gitskip_for_content(git, stage->config, NULL, path);
    if (!reason)
        return gitfolder_check(git, git_index_add_bypath(stage->index, path), staging, error);
    AUTO_FREE char *file = paths_join(git->folder, path + strlen(git->prefix));
    if (!entry || !has_same_bytes(entry, file, info))
        gitskip_add(&stage->skipped, git, path, reason);
    return true;
}

/* A submodule that is not checked out has not moved. */
static bool has_moved(const git_index_entry *submodule, const char *folder)
{
    AUTO_FREE char *nested = paths_join(folder, ".git");
    git_repository *repository = NULL;
    git_oid head;
    bool moved =
        !file_exists(folder) ||
        (file_exists(nested) && (git_repository_open(&repository, folder) != 0 ||
                                 git_reference_name_to_id(&head, repository, "HEAD") != 0 ||
                                 !git_oid_equal(&head, &submodule->id)));
    git_repository_free(repository);
    return moved;
}

/* A file that is tracked stays so, even if a pattern would ignore it. */
static bool update_entry(struct gitstage *stage, const struct gitfolder *git, const char *path,
                         struct error *error)
{
    AUTO_FREE char *file = paths_join(git->folder, path + strlen(git->prefix));
    const git_index_entry *entry = git_index_get_bypath(stage->index, path, 0);
    if (entry && entry->mode == GIT_FILEMODE_COMMIT) {
        if (!gitskip_for_path(git, stage->config, stage->index, path) && has_moved(entry, file))
            gitskip_add(&stage->skipped, git, path, &gitskip_submodule);
        return true;
    }
    struct stat info;
    bool there = lstat(file, &info) == 0;
    if (!there && errno != ENOENT && errno != ENOTDIR)
        return error_set(error, STATUS_USAGE, "%s: %s", file, strerror(errno));
    if (there && (S_ISREG(info.st_mode) || S_ISLNK(info.st_mode)) && !is_stored_run(path) &&
        !gitstage_is_blocked(git, path))
        return stage_file(stage, git, path, &info, error);
    const struct gitskip_reason *reason = gitskip_for_path(git, stage->config, stage->index, path);
    /* It is no news that a skip-worktree file is absent: that is how a sparse checkout hides it. */
    if (reason && !(entry && (entry->flags_extended & GIT_INDEX_ENTRY_SKIP_WORKTREE)))
        gitskip_add(&stage->skipped, git, path, reason);
    return reason ||
           gitfolder_check(git, git_index_remove_bypath(stage->index, path), staging, error);
}

static bool update_tracked(struct gitstage *stage, const struct gitfolder *git, struct error *error)
{
    CLEANUP(strvec_free) StrVec paths = paths_under(stage->index, git->prefix);
    bool ok = true;
    for (size_t i = 0; ok && i < paths.len; i++)
        ok = update_entry(stage, git, paths.at[i], error);
    return ok;
}

static bool is_ignored(const struct gitfolder *git, const char *path)
{
    int ignored = 0;
    return git_ignore_path_is_ignored(&ignored, git->repository, path) == 0 && ignored;
}

/* `part` is "" or a path in the folder with a slash after it. */
static bool add_untracked(struct gitstage *stage, const struct gitfolder *git, const char *part,
                          struct error *error)
{
    AUTO_FREE char *folder = paths_join(git->folder, part);
    CLEANUP(strvec_free) StrVec names = {0};
    bool ok = file_list(folder, &names, error);
    for (size_t i = 0; ok && i < names.len; i++) {
        AUTO_FREE char *file = paths_join(folder, names.at[i]), *nested = paths_join(file, ".git");
        AUTO_FREE char *path = xasprintf("%s%s%s", git->prefix, part, names.at[i]);
        AUTO_FREE char *as_folder = xasprintf("%s/", path);
        struct stat info;
        if (lstat(file, &info) != 0 || strcmp(names.at[i], ".git") == 0 ||
            git_index_get_bypath(stage->index, path, 0))
            continue;
        const char *shown = S_ISDIR(info.st_mode) ? as_folder : path;
        if (is_stored_run(shown) || is_ignored(git, shown))
            continue;
        if (S_ISDIR(info.st_mode) && file_exists(nested))
            gitskip_add(&stage->skipped, git, path, &gitskip_submodule);
        else if (S_ISDIR(info.st_mode))
            ok = add_untracked(stage, git, as_folder + strlen(git->prefix), error);
        else if (S_ISREG(info.st_mode) || S_ISLNK(info.st_mode))
            ok = stage_file(stage, git, path, &info, error);
    }
    return ok;
}

/* A second index starts from the head, so that nothing else that the user staged comes along. */
static int write_tree(struct gitstage *stage, const struct gitfolder *git)
{
    git_index *new_index = NULL;
    git_tree *before = NULL;
    int status = git_index_new(&new_index);
    if (!status && stage->head && !(status = git_commit_tree(&before, stage->head)))
        status = git_index_read_tree(new_index, before);
    CLEANUP(strvec_free) StrVec old = status ? (StrVec){0} : paths_under(new_index, git->prefix);
    for (size_t i = 0; !status && i < old.len; i++)
        status = git_index_remove(new_index, old.at[i], 0);
    for (size_t i = 0; !status && i < git_index_entrycount(stage->index); i++) {
        const git_index_entry *entry = git_index_get_byindex(stage->index, i);
        if (text_starts_with(entry->path, git->prefix) &&
            !(entry->flags_extended & GIT_INDEX_ENTRY_INTENT_TO_ADD))
            status = git_index_add(new_index, entry);
    }
    git_oid id;
    if (!status && !(status = git_index_write_tree_to(&id, new_index, git->repository)))
        status = git_tree_lookup(&stage->tree, git->repository, &id);
    git_tree_free(before);
    git_index_free(new_index);
    return status;
}

bool gitstage_build(struct gitstage *stage, const struct gitfolder *git, struct error *error)
{
    *stage = (struct gitstage){.config = gitconfig_load(git, error)};
    if (!stage->config)
        return false;
    git_oid id;
    int status = 0;
    if (git_repository_head_unborn(git->repository) != 1 &&
        !(status = git_reference_name_to_id(&id, git->repository, "HEAD")))
        status = git_commit_lookup(&stage->head, git->repository, &id);
    return gitfolder_check(git, status, "read the head of its repository", error) &&
           gitfolder_check(git, git_repository_index(&stage->index, git->repository),
                           "read git's index, which may be split or sparse", error) &&
           update_tracked(stage, git, error) && add_untracked(stage, git, "", error) &&
           gitfolder_check(git, write_tree(stage, git), staging, error);
}

void gitstage_free(struct gitstage *stage)
{
    /* The repository shares this index, and must not keep what was never written. */
    if (stage->index)
        git_index_read(stage->index, true);
    git_index_free(stage->index);
    git_commit_free(stage->head);
    git_tree_free(stage->tree);
    git_config_free(stage->config);
    gitskip_free(&stage->skipped);
}
