#include "store/gitplain.h"

#include <git2.h>
#include <stdlib.h>
#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/system.h"
#include "base/text.h"

/* How the variables and the settings begin that bear on a commit, and that libgit2 ignores. */
static const char *const settings_of_git[] = {"GIT_DIR=",
                                              "GIT_WORK_TREE=",
                                              "GIT_COMMON_DIR=",
                                              "GIT_INDEX_FILE=",
                                              "GIT_OBJECT_DIRECTORY=",
                                              "GIT_ATTR_SOURCE=",
                                              "GIT_CONFIG_COUNT=",
                                              "GIT_CONFIG_PARAMETERS=",
                                              "GIT_CONFIG_SYSTEM=",
                                              "GIT_AUTHOR_DATE=",
                                              "GIT_COMMITTER_DATE=",
                                              "attr.",
                                              "author.",
                                              "committer.",
                                              "commit.gpgsign",
                                              "core.attributesfile",
                                              "core.hookspath",
                                              "core.sharedrepository",
                                              "core.sparsecheckout",
                                              "extensions.",
                                              "hook.",
                                              "includeif.hasconfig:"};

static const char *const hooks[] = {"pre-commit", "prepare-commit-msg", "commit-msg", "post-commit",
                                    "reference-transaction"};

static bool refuse(struct error *error, const char *what, const char *name)
{
    return error_set(error, STATUS_USAGE, "only git itself follows %s %.*s", what,
                     (int)strcspn(name, "="), name);
}

static bool check_setting(const char *name, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(settings_of_git); i++)
        if (text_starts_with(name, settings_of_git[i]))
            return refuse(error, "the setting", name);
    return true;
}

static int check_config_entry(const git_config_entry *entry, void *error)
{
    int on = 1;
    bool off = git_config_parse_bool(&on, entry->value) == 0 && !on;
    return off || check_setting(entry->name, error) ? 0 : GIT_EUSER;
}

/* The caller frees the snapshot, which is NULL if the settings cannot be read. */
static git_config *read_config(const struct gitfolder *git)
{
    const char *global = getenv("GIT_CONFIG_GLOBAL");
    git_config *live = NULL, *config = NULL;
    if (git_repository_config(&live, git->repository) == 0 &&
        !(global &&
          git_config_add_file_ondisk(live, global, GIT_CONFIG_LEVEL_GLOBAL, git->repository, true)))
        git_config_snapshot(&config, live);
    git_config_free(live);
    return config;
}

/* Of the attributes that convert a file, libgit2 follows only those for line ends. */
static bool check_attributes(const char *folder, const char *name, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    CLEANUP(error_clear) struct error absent = {0};
    AUTO_FREE char *path = paths_join(folder, name);
    file_read(path, CAP_FILE_BYTES, &bytes, &absent);
    const char *text = strbuf_text(&bytes);
    return !(strstr(text, "filter") || strstr(text, "ident") || strstr(text, "encoding")) ||
           refuse(error, "the attributes in", path);
}

static bool check_settings(const struct gitfolder *git, struct error *error)
{
    const char *common = git_repository_commondir(git->repository);
    for (char **variable = environ; *variable; variable++)
        if (!check_setting(*variable, error))
            return false;
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        AUTO_FREE char *hook = xasprintf("%shooks/%s", common, hooks[i]);
        if (file_exists(hook))
            return refuse(error, "the hook", hooks[i]);
    }
    git_config *config = read_config(git);
    bool plain = config ? git_config_foreach(config, check_config_entry, error) == 0
                        : refuse(error, "the settings of", common);
    git_config_free(config);
    const char *xdg = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    AUTO_FREE char *own = xdg && *xdg ? xstrdup(xdg) : paths_join(home ? home : "/", ".config");
    return plain && check_attributes(common, "info/attributes", error) &&
           check_attributes(own, "git/attributes", error) &&
           check_attributes("/etc", "gitattributes", error);
}

static bool check_file(const struct gitfolder *git, git_index *index, const git_diff_delta *delta,
                       struct error *error)
{
    const char *path = delta->new_file.path;
    const git_index_entry *entry = git_index_get_bypath(index, path, 0);
    if (delta->status == GIT_DELTA_CONFLICTED ||
        (entry && ((entry->flags & GIT_INDEX_ENTRY_VALID) ||
                   (entry->flags_extended & GIT_INDEX_ENTRY_EXTENDED_FLAGS))))
        return refuse(error, "the index's mark on", path);
    if (delta->old_file.mode == GIT_FILEMODE_COMMIT || text_ends_with(path, "/"))
        return refuse(error, "the submodule", path);
    for (const char *at = path; *at; at++) {
        if (at > path && at[-1] != '/')
            continue;
        AUTO_FREE char *name = xasprintf("%.*s.gitattributes", (int)(at - path), path);
        if (!check_attributes(git_repository_workdir(git->repository), name, error))
            return false;
    }
    return true;
}

/* The folder as it is now. The index is the repository's, and is changed only in memory. */
struct stage {
    git_index *index;
    git_diff *files;  /* a delta for each file that is in the index, or is there and not ignored */
    git_commit *head; /* NULL on an unborn branch */
    git_tree *tree;   /* the head's, with the folder as it is now */
};

static void stage_free(struct stage *stage)
{
    git_diff_free(stage->files);
    git_index_free(stage->index);
    git_commit_free(stage->head);
    git_tree_free(stage->tree);
}

static bool list_files(struct stage *stage, const struct gitfolder *git, struct error *error)
{
    char *prefix = git->prefix;
    git_diff_options options = {.version = GIT_DIFF_OPTIONS_VERSION,
                                .flags = GIT_DIFF_INCLUDE_UNMODIFIED | GIT_DIFF_INCLUDE_UNTRACKED |
                                         GIT_DIFF_RECURSE_UNTRACKED_DIRS |
                                         GIT_DIFF_INCLUDE_TYPECHANGE |
                                         GIT_DIFF_DISABLE_PATHSPEC_MATCH,
                                .pathspec = {&prefix, *prefix ? 1 : 0}};
    int status = git_repository_index(&stage->index, git->repository);
    if (!status)
        status = git_diff_index_to_workdir(&stage->files, git->repository, stage->index, &options);
    return gitfolder_check(git, status, "read git's index, which may be split or sparse", error);
}

bool gitplain_check(const struct gitfolder *git, struct error *error)
{
    CLEANUP(stage_free) struct stage stage = {0};
    bool plain = check_settings(git, error) && list_files(&stage, git, error);
    for (const char *at = git->prefix; plain && (at = strchr(at, '/')); at++) {
        AUTO_FREE char *parent = xstrndup(git->prefix, (size_t)(at - git->prefix));
        plain =
            !git_index_get_bypath(stage.index, parent, 0) || refuse(error, "the submodule", parent);
    }
    for (size_t i = 0; plain && i < git_diff_num_deltas(stage.files); i++)
        plain = check_file(git, stage.index, git_diff_get_delta(stage.files, i), error);
    return plain;
}

/* A second index starts from the head, so that nothing else that the user staged comes along. */
static int write_tree(struct stage *stage, const struct gitfolder *git)
{
    git_index *index = NULL;
    git_tree *before = NULL;
    git_oid id;
    int status = git_index_new(&index);
    if (!status && git_repository_head_unborn(git->repository) != 1 &&
        !(status = git_reference_name_to_id(&id, git->repository, "HEAD")) &&
        !(status = git_commit_lookup(&stage->head, git->repository, &id)) &&
        !(status = git_commit_tree(&before, stage->head)))
        status = git_index_read_tree(index, before);
    if (!status)
        status = *git->prefix ? git_index_remove_directory(index, git->prefix, 0)
                              : git_index_clear(index);
    for (size_t i = 0; !status && i < git_index_entrycount(stage->index); i++)
        if (text_starts_with(git_index_get_byindex(stage->index, i)->path, git->prefix))
            status = git_index_add(index, git_index_get_byindex(stage->index, i));
    if (!status && !(status = git_index_write_tree_to(&id, index, git->repository)))
        status = git_tree_lookup(&stage->tree, git->repository, &id);
    git_tree_free(before);
    git_index_free(index);
    return status;
}

static bool stage_folder(struct stage *stage, const struct gitfolder *git, struct error *error)
{
    if (!list_files(stage, git, error))
        return false;
    int status = 0;
    for (size_t i = 0; !status && i < git_diff_num_deltas(stage->files); i++) {
        const git_diff_delta *delta = git_diff_get_delta(stage->files, i);
        if (delta->status == GIT_DELTA_DELETED || gitfolder_is_stored_run(delta->new_file.path))
            status = git_index_remove_bypath(stage->index, delta->new_file.path);
        else if (delta->status != GIT_DELTA_UNMODIFIED)
            status = git_index_add_bypath(stage->index, delta->new_file.path);
    }
    return gitfolder_check(git, status ? status : write_tree(stage, git), "stage its files", error);
}

/* The first of these that is set: the role's variable, the setting, the author's variable. */
static const char *identity_part(git_config *config, const char *role, const char *part)
{
    AUTO_FREE char *own = xasprintf("GIT_%s_%s", role, part), *key = xasprintf("user.%s", part);
    AUTO_FREE char *authors = xasprintf("GIT_AUTHOR_%s", part);
    const char *value = getenv(own);
    return (value && *value) || !git_config_get_string(&value, config, key) ? value
                                                                            : getenv(authors);
}

static bool sign(const struct gitfolder *git, const char *role, git_signature **signature,
                 struct error *error)
{
    git_config *config = read_config(git);
    const char *name = config ? identity_part(config, role, "NAME") : NULL;
    const char *email = config ? identity_part(config, role, "EMAIL") : NULL;
    email = email ? email : getenv("EMAIL");
    bool ok = name && email && git_signature_now(signature, name, email) == 0;
    git_config_free(config);
    return ok || error_set(error, STATUS_USAGE,
                           "git has no identity to commit under; set one with\n"
                           "  git config --global user.name 'Your Name'\n"
                           "  git config --global user.email you@example.org");
}

/* The branch is locked and the index written first, so that a lock on either changes nothing. */
static bool record(const struct stage *stage, const struct gitfolder *git, const char *message,
                   struct gitchange *made, struct error *error)
{
    git_signature *author = NULL, *committer = NULL;
    git_transaction *transaction = NULL;
    git_reference *head = NULL;
    git_oid id;
    AUTO_FREE char *entry = xasprintf("commit: %.*s", (int)strcspn(message, "\n"), message);
    git_reference_lookup(&head, git->repository, "HEAD");
    const char *branch = head ? git_reference_symbolic_target(head) : NULL;
    const char *moved = branch ? branch : "HEAD";
    bool ok = sign(git, "AUTHOR", &author, error) && sign(git, "COMMITTER", &committer, error);
    int status = 0;
    /* git_commit_create() takes an array whose type differs between versions of libgit2. */
    if (ok && !(status = git_transaction_new(&transaction, git->repository)) &&
        !(status = git_transaction_lock_ref(transaction, moved)) &&
        !(status = git_commit_create_v(&id, git->repository, NULL, author, committer, NULL, message,
                                       stage->tree, stage->head != NULL, stage->head)) &&
        !(status = git_index_write(stage->index)) &&
        !(status = git_transaction_set_target(transaction, moved, &id, committer, entry)))
        status = git_transaction_commit(transaction);
    ok = ok && gitfolder_check(git, status, "commit it", error);
    if (ok)
        strbuf_addf(&made->short_id, "%.7s", git_oid_tostr_s(&id));
    if (text_starts_with(moved, "refs/heads/"))
        strbuf_add(&made->branch, moved + strlen("refs/heads/"));
    git_transaction_free(transaction);
    git_reference_free(head);
    git_signature_free(author);
    git_signature_free(committer);
    return ok;
}

bool gitplain_commit(const struct gitfolder *git, const char *message, const char *const *needed,
                     struct gitchange *made, struct error *error)
{
    CLEANUP(stage_free) struct stage stage = {0};
    if (!stage_folder(&stage, git, error))
        return false;
    for (; *needed; needed++) {
        AUTO_FREE char *path = xasprintf("%s%s", git->prefix, *needed);
        AUTO_FREE char *file = paths_join(git->folder, *needed);
        if (file_exists(file) && !git_index_get_bypath(stage.index, path, 0))
            return gitfolder_refuse_ignored(file, error);
    }
    return (stage.head && git_oid_equal(git_commit_tree_id(stage.head), git_tree_id(stage.tree))) ||
           record(&stage, git, message, made, error);
}

static int note_conflict(git_checkout_notify_t why, const char *path, const git_diff_file *before,
                         const git_diff_file *after, const git_diff_file *there, void *notes)
{
    (void)why, (void)before, (void)after, (void)there;
    strbuf_addf(notes, "\n%s was left alone: something that no commit holds is there.", path);
    return 0;
}

bool gitplain_go_back(const struct gitfolder *git, const git_tree *then, struct strbuf *notes,
                      struct error *error)
{
    CLEANUP(stage_free) struct stage stage = {0};
    if (!stage_folder(&stage, git, error) ||
        !gitfolder_check_committed(git, git_tree_id(stage.tree), error))
        return false;
    char *prefix = git->prefix;
    git_checkout_options options = {
        .version = GIT_CHECKOUT_OPTIONS_VERSION,
        .checkout_strategy = GIT_CHECKOUT_SAFE | GIT_CHECKOUT_ALLOW_CONFLICTS |
                             GIT_CHECKOUT_DONT_OVERWRITE_IGNORED | GIT_CHECKOUT_DONT_WRITE_INDEX |
                             GIT_CHECKOUT_NO_REFRESH | GIT_CHECKOUT_DISABLE_PATHSPEC_MATCH,
        .notify_flags = GIT_CHECKOUT_NOTIFY_CONFLICT,
        .notify_cb = note_conflict,
        .notify_payload = notes,
        .paths = {&prefix, *prefix ? 1 : 0},
        .baseline = stage.tree};
    return gitfolder_check(git,
                           git_checkout_tree(git->repository, (const git_object *)then, &options),
                           "go back", error);
}
