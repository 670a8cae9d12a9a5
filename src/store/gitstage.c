#include "store/gitstage.h"

#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"

static const char staging[] = "stage its files";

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

/* A file that is tracked stays so, even if a pattern would ignore it. */
static bool update_tracked(git_index *index, const struct gitfolder *git, struct error *error)
{
    CLEANUP(strvec_free) StrVec paths = paths_under(index, git->prefix);
    bool ok = true;
    for (size_t i = 0; ok && i < paths.len; i++) {
        const char *path = paths.at[i];
        AUTO_FREE char *file = paths_join(git->folder, path + strlen(git->prefix));
        const git_index_entry *entry = git_index_get_bypath(index, path, 0);
        struct stat info;
        bool kept = lstat(file, &info) == 0 && !S_ISDIR(info.st_mode) && !is_stored_run(path);
        if (!entry || entry->mode != GIT_FILEMODE_COMMIT)
            ok = gitfolder_check(
                git, (kept ? git_index_add_bypath : git_index_remove_bypath)(index, path), staging,
                error);
    }
    return ok;
}

static bool is_ignored(const struct gitfolder *git, const char *path)
{
    int ignored = 0;
    return git_ignore_path_is_ignored(&ignored, git->repository, path) == 0 && ignored;
}

/* `part` is "" or a path in the folder with a slash after it. */
static bool add_untracked(git_index *index, const struct gitfolder *git, const char *part,
                          struct error *error)
{
    AUTO_FREE char *folder = paths_join(git->folder, part), *nested = paths_join(folder, ".git");
    CLEANUP(strvec_free) StrVec names = {0};
    bool ok = (*part && file_exists(nested)) || file_list(folder, &names, error);
    for (size_t i = 0; ok && i < names.len; i++) {
        AUTO_FREE char *file = paths_join(folder, names.at[i]);
        struct stat info;
        bool there = lstat(file, &info) == 0, is_folder = there && S_ISDIR(info.st_mode);
        AUTO_FREE char *path =
            xasprintf("%s%s%s%s", git->prefix, part, names.at[i], is_folder ? "/" : "");
        bool wanted = there && strcmp(names.at[i], ".git") != 0 && !is_stored_run(path) &&
                      !git_index_get_bypath(index, path, 0) && !is_ignored(git, path);
        if (wanted && is_folder)
            ok = add_untracked(index, git, path + strlen(git->prefix), error);
        else if (wanted && (S_ISREG(info.st_mode) || S_ISLNK(info.st_mode)))
            ok = gitfolder_check(git, git_index_add_bypath(index, path), staging, error);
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
        if (text_starts_with(entry->path, git->prefix))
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
    *stage = (struct gitstage){0};
    git_oid id;
    int status = 0;
    if (git_repository_head_unborn(git->repository) != 1 &&
        !(status = git_reference_name_to_id(&id, git->repository, "HEAD")))
        status = git_commit_lookup(&stage->head, git->repository, &id);
    return gitfolder_check(git, status, "read the head of its repository", error) &&
           gitfolder_check(git, git_repository_index(&stage->index, git->repository),
                           "read git's index", error) &&
           update_tracked(stage->index, git, error) &&
           add_untracked(stage->index, git, "", error) &&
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
}
