#include "store/gitfolder.h"

#include <git2.h>
#include <string.h>
#include <time.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/text.h"

bool gitfolder_check(const struct gitfolder *git, int status, const char *action,
                     struct error *error)
{
    if (status >= 0)
        return true;
    const git_error *last = git_error_last();
    const char *reason = last && last->message ? last->message : "libgit2 gives no reason";
    const char *cure = status == GIT_ELOCKED ? "; wait for the other git command to end, or if "
                                               "there is none remove its .lock file under .git"
                                             : "";
    return error_set(error, STATUS_USAGE, "%s: cannot %s: %s%s", git->folder, action, reason, cure);
}

/* libgit2 finds no repository behind a .git file that leads nowhere, but git stops there. */
static bool has_git_file(const char *folder, const char *top)
{
    AUTO_FREE char *entry = paths_join(folder, ".git"), *parent = paths_parent(folder);
    if (file_exists(entry) && !file_is_folder(entry))
        return true;
    return strcmp(folder, top ? top : "/") != 0 && has_git_file(parent, top);
}

enum gitfolder_opened gitfolder_open(struct gitfolder *git, const char *folder, const char *top,
                                     struct error *error)
{
    git_libgit2_init();
    *git = (struct gitfolder){.folder = paths_absolute(folder)};
    const char *given = getenv("GIT_CEILING_DIRECTORIES");
    AUTO_FREE char *above = top ? paths_parent(top) : xstrdup("");
    AUTO_FREE char *ceilings = xasprintf("%s:%s", above, given ? given : "");
    bool across = getenv("GIT_DISCOVERY_ACROSS_FILESYSTEM");
    CLEANUP(git_buf_dispose) git_buf found = {0};
    /* Opening cannot tell, since some versions report a repository that they refuse as absent. */
    if (git_repository_discover(&found, git->folder, across, ceilings) == GIT_ENOTFOUND &&
        !has_git_file(git->folder, top) && !getenv("GIT_DIR")) {
        error_put(error, STATUS_USAGE, "%s: the folder is in no git repository", git->folder);
        return GITFOLDER_NONE;
    }
    int status = git_repository_open_ext(&git->repository, git->folder,
                                         across ? GIT_REPOSITORY_OPEN_CROSS_FS : 0, ceilings);
    if (!gitfolder_check(git, status, "open its git repository with libgit2", error))
        return GITFOLDER_BROKEN;
    const char *workdir = git_repository_workdir(git->repository);
    AUTO_FREE char *real = paths_absolute(workdir ? workdir : "/dev/null");
    AUTO_FREE char *root = paths_join(real, ""), *inside = paths_join(git->folder, "");
    if (text_starts_with(inside, root))
        git->prefix = xstrdup(inside + strlen(root));
    else
        error_put(error, STATUS_USAGE,
                  "%s: the folder is not in the working tree of %s; move it there", git->folder,
                  git_repository_path(git->repository));
    return git->prefix ? GITFOLDER_OPEN : GITFOLDER_BROKEN;
}

void gitfolder_close(struct gitfolder *git)
{
    git_repository_free(git->repository);
    free(git->folder);
    free(git->prefix);
    *git = (struct gitfolder){0};
    git_libgit2_shutdown();
}

bool gitfolder_init(const char *folder, struct error *error)
{
    git_libgit2_init();
    CLEANUP(gitfolder_close) struct gitfolder git = {.folder = xstrdup(folder)};
    return gitfolder_check(&git, git_repository_init(&git.repository, folder, false),
                           "make a git repository", error);
}

static git_oid id_in_tree(const struct gitfolder *git, const git_tree *root)
{
    git_oid id = {{0}};
    git_tree_entry *entry = NULL;
    if (!*git->prefix)
        id = *git_tree_id(root);
    else if (!git_tree_entry_bypath(&entry, root, git->prefix))
        id = *git_tree_entry_id(entry);
    git_tree_entry_free(entry);
    return id;
}

static git_oid folder_id(const struct gitfolder *git, const git_commit *commit)
{
    git_tree *root = NULL;
    git_oid id = git_commit_tree(&root, commit) ? (git_oid){{0}} : id_in_tree(git, root);
    git_tree_free(root);
    return id;
}

struct git_tree *gitfolder_tree(const struct gitfolder *git, const char *revision,
                                struct error *error)
{
    git_object *object = NULL, *commit = NULL;
    git_tree *tree = NULL;
    if (git_revparse_single(&object, git->repository, revision) ||
        git_object_peel(&commit, object, GIT_OBJECT_COMMIT)) {
        error_put(error, STATUS_USAGE,
                  "%s: there is no revision `%s`; `log` shows the purpose's history", git->folder,
                  revision);
    } else {
        git_oid id = folder_id(git, (git_commit *)commit);
        if (git_oid_is_zero(&id) || git_commit_tree(&tree, (git_commit *)commit))
            error_put(error, STATUS_USAGE,
                      "%s: the folder is not in revision %s; `log` shows the purpose's history",
                      git->folder, revision);
    }
    git_object_free(object);
    git_object_free(commit);
    return tree;
}

bool gitfolder_read(const struct gitfolder *git, const char *revision, const char *name,
                    struct strbuf *bytes, struct error *error)
{
    git_tree *tree = gitfolder_tree(git, revision, error);
    if (!tree)
        return false;
    AUTO_FREE char *path = xasprintf("%s%s", git->prefix, name);
    git_tree_entry *entry = NULL;
    git_tree_entry_bypath(&entry, tree, path);
    git_blob *blob = NULL;
    bool ok = entry || error_set(error, STATUS_USAGE,
                                 "%s: revision %s has no %s; `log` shows the purpose's history",
                                 git->folder, revision, name);
    ok = ok &&
         gitfolder_check(git, git_blob_lookup(&blob, git->repository, git_tree_entry_id(entry)),
                         "read an earlier version", error);
    if (ok && git_blob_rawsize(blob) > CAP_FILE_BYTES)
        ok = error_set(error, STATUS_USAGE, "%s: %s at revision %s is over the limit of %d MiB",
                       git->folder, name, revision, CAP_FILE_BYTES >> 20);
    if (ok)
        strbuf_addn(bytes, git_blob_rawcontent(blob), (size_t)git_blob_rawsize(blob));
    git_blob_free(blob);
    git_tree_entry_free(entry);
    git_tree_free(tree);
    return ok;
}

static bool changed_folder(const struct gitfolder *git, const git_commit *commit)
{
    git_oid own = folder_id(git, commit);
    bool changed = !git_oid_is_zero(&own);
    for (unsigned i = 0; changed && i < git_commit_parentcount(commit); i++) {
        git_commit *parent = NULL;
        if (git_commit_parent(&parent, commit, i) == 0) {
            git_oid before = folder_id(git, parent);
            changed = !git_oid_equal(&own, &before);
        }
        git_commit_free(parent);
    }
    return changed;
}

static struct gitfolder_version version_of(const struct gitfolder *git, git_commit *commit)
{
    const git_signature *author = git_commit_author(commit);
    const char *subject = git_commit_summary(commit), *body = git_commit_body(commit);
    struct gitfolder_version version = {.author = xstrdup(author->name),
                                        .subject = xstrdup(subject ? subject : ""),
                                        .body = xstrdup(body ? body : "")};
    git_oid_tostr(version.short_id, sizeof version.short_id, git_commit_id(commit));
    git_oid folder = folder_id(git, commit);
    git_oid_tostr(version.folder_id, sizeof version.folder_id, &folder);
    time_t local = (time_t)(author->when.time + author->when.offset * 60L);
    struct tm parts;
    if (!gmtime_r(&local, &parts) ||
        !strftime(version.date, sizeof version.date, "%Y-%m-%d %H:%M", &parts))
        version.date[0] = '\0';
    return version;
}

/* Follows parents by hand, newest first, because libgit2's own walk fails in a shallow clone. */
bool gitfolder_history(const struct gitfolder *git, GitHistory *history, struct error *error)
{
    git_oid head;
    git_commit *commit = NULL;
    if (git_repository_head_unborn(git->repository) == 1)
        return true;
    int status = git_reference_name_to_id(&head, git->repository, "HEAD");
    status = status ? status : git_commit_lookup(&commit, git->repository, &head);
    if (!gitfolder_check(git, status, "read its history", error))
        return false;
    AUTO_VEC VEC(git_commit *) open = {0};
    CLEANUP(hash_free) struct hash_map seen = {0};
    VEC_PUSH(&open, commit);
    while (open.len) {
        size_t newest = 0;
        for (size_t i = 1; i < open.len; i++)
            if (git_commit_time(open.at[i]) > git_commit_time(open.at[newest]))
                newest = i;
        commit = open.at[newest];
        open.at[newest] = open.at[--open.len];
        if (changed_folder(git, commit))
            VEC_PUSH(history, version_of(git, commit));
        for (unsigned i = 0; i < git_commit_parentcount(commit); i++) {
            uint64_t key = hash_bytes(0, git_commit_parent_id(commit, i), sizeof(git_oid));
            git_commit *parent;
            if (!hash_get(&seen, key) && git_commit_parent(&parent, commit, i) == 0)
                VEC_PUSH(&open, parent);
            hash_put(&seen, key, 1);
        }
        git_commit_free(commit);
    }
    return true;
}

void gitfolder_free_history(GitHistory *history)
{
    VEC_FOREACH (version, history) {
        free(version->author);
        free(version->subject);
        free(version->body);
    }
    VEC_FREE(history);
}

bool gitfolder_check_idle(const struct gitfolder *git, struct error *error)
{
    static const char *const works[] = {
        [GIT_REPOSITORY_STATE_MERGE] = "merge",
        [GIT_REPOSITORY_STATE_REVERT] = "revert",
        [GIT_REPOSITORY_STATE_REVERT_SEQUENCE] = "revert",
        [GIT_REPOSITORY_STATE_CHERRYPICK] = "cherry-pick",
        [GIT_REPOSITORY_STATE_CHERRYPICK_SEQUENCE] = "cherry-pick",
        [GIT_REPOSITORY_STATE_BISECT] = "bisection",
    };
    size_t state = (size_t)git_repository_state(git->repository);
    return state == GIT_REPOSITORY_STATE_NONE ||
           error_set(error, STATUS_USAGE,
                     "%s: a %s is in progress in its repository; finish or abort that first",
                     git->folder, state < COUNT_OF(works) ? works[state] : "rebase");
}

bool gitfolder_check_committed(const struct gitfolder *git, const git_oid *now, struct error *error)
{
    CLEANUP(gitfolder_free_history) GitHistory history = {0};
    git_tree *tree = NULL;
    if (!gitfolder_history(git, &history, error) ||
        !gitfolder_check(git, git_tree_lookup(&tree, git->repository, now), "go back", error))
        return false;
    git_oid id = id_in_tree(git, tree);
    git_tree_free(tree);
    VEC_FOREACH (version, &history)
        if (git_oid_streq(&id, version->folder_id) == 0)
            return true;
    return error_set(error, STATUS_USAGE,
                     "%s: going back would lose changes that are not committed; `save` them first",
                     git->folder);
}

bool gitfolder_is_stored_run(const char *path)
{
    return text_starts_with(path, ".callstar/") || strstr(path, "/.callstar/");
}

bool gitfolder_refuse_ignored(const char *file, struct error *error)
{
    return error_set(error, STATUS_USAGE,
                     "%s: git ignores this file; `git check-ignore -v` shows the rule to change, "
                     "or `git init` gives the purpose a repository of its own",
                     file);
}
