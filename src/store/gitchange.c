#include "store/gitchange.h"

#include <git2.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "store/gitstage.h"

static const char committing[] = "commit it";

static bool check_state(const struct gitfolder *git, struct error *error)
{
    int state = git_repository_state(git->repository);
    if (state == GIT_REPOSITORY_STATE_NONE)
        return true;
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

/* The environment comes before the configuration, as it does for git. */
static const char *setting(git_config *config, const char *who, const char *variable,
                           const char *key)
{
    AUTO_FREE char *name = xasprintf("GIT_%s_%s", who, variable);
    const char *value = getenv(name);
    if ((!value || !*value) && git_config_get_string(&value, config, key) != 0)
        value = NULL;
    return value && *value ? value : NULL;
}

static bool sign(git_signature **author, git_signature **committer, const struct gitfolder *git,
                 struct error *error)
{
    git_config *live = NULL, *config = NULL;
    const char *global = getenv("GIT_CONFIG_GLOBAL");
    int status = git_repository_config(&live, git->repository);
    if (!status && global)
        status = git_config_add_file_ondisk(live, global, GIT_CONFIG_LEVEL_GLOBAL, git->repository,
                                            true);
    bool ok = gitfolder_check(git, status ? status : git_config_snapshot(&config, live),
                              "read git's configuration", error);
    for (int turn = 0; ok && turn < 2; turn++) {
        const char *who = turn ? "COMMITTER" : "AUTHOR";
        const char *name = setting(config, who, "NAME", "user.name");
        const char *email = setting(config, who, "EMAIL", "user.email");
        email = email ? email : getenv("EMAIL");
        if (name && email)
            ok = gitfolder_check(git, git_signature_now(turn ? committer : author, name, email),
                                 "use git's user.name and user.email", error);
        else if (turn)
            ok = gitfolder_check(git, git_signature_dup(committer, *author), committing, error);
        else
            ok = error_set(error, STATUS_USAGE,
                           "git has no identity to commit under; set one with\n"
                           "  git config --global user.name 'Your Name'\n"
                           "  git config --global user.email you@example.org");
    }
    git_config_free(config);
    git_config_free(live);
    return ok;
}

static bool check_needed(const struct gitstage *stage, const struct gitfolder *git,
                         const char *const *needed, struct error *error)
{
    bool ok = true;
    for (; ok && *needed; needed++) {
        AUTO_FREE char *path = xasprintf("%s%s", git->prefix, *needed),
                       *file = paths_join(git->folder, *needed);
        if (file_exists(file) && !git_index_get_bypath(stage->index, path, 0))
            ok = error_set(error, STATUS_USAGE,
                           "%s: git ignores this file; `git check-ignore -v` shows the rule to "
                           "change, or `git init` gives the purpose a repository of its own",
                           file);
    }
    return ok;
}

/* The reference that a commit moves: the branch, even an unborn one, or else HEAD itself. */
static char *moving_reference(const struct gitfolder *git)
{
    git_reference *head = NULL;
    const char *target = NULL;
    if (git_reference_lookup(&head, git->repository, "HEAD") == 0)
        target = git_reference_symbolic_target(head);
    char *name = xstrdup(target ? target : "HEAD");
    git_reference_free(head);
    return name;
}

/* The index is written first, so that if it is locked there is no commit either. */
static bool record(const struct gitstage *stage, const struct gitfolder *git, const char *message,
                   git_transaction *transaction, const char *reference, git_oid *id,
                   struct error *error)
{
    git_signature *author = NULL, *committer = NULL;
    const git_commit *parents[] = {stage->head};
    AUTO_FREE char *entry = xasprintf("commit: %.*s", (int)strcspn(message, "\n"), message);
    bool ok = sign(&author, &committer, git, error) &&
              gitfolder_check(git,
                              git_commit_create(id, git->repository, NULL, author, committer, NULL,
                                                message, stage->tree, stage->head != NULL, parents),
                              committing, error) &&
              gitfolder_check(git, git_index_write(stage->index), committing, error) &&
              gitfolder_check(
                  git, git_transaction_set_target(transaction, reference, id, committer, entry),
                  committing, error) &&
              gitfolder_check(git, git_transaction_commit(transaction), committing, error);
    git_signature_free(author);
    git_signature_free(committer);
    return ok;
}

bool gitchange_commit(const struct gitfolder *git, const char *message, const char *const *needed,
                      struct gitchange *made, struct error *error)
{
    static const char heads[] = "refs/heads/";
    *made = (struct gitchange){0};
    AUTO_FREE char *reference = moving_reference(git);
    git_transaction *transaction = NULL;
    CLEANUP(gitstage_free) struct gitstage stage = {0};
    bool ok =
        check_state(git, error) &&
        gitfolder_check(git, git_transaction_new(&transaction, git->repository), committing,
                        error) &&
        gitfolder_check(git, git_transaction_lock_ref(transaction, reference), committing, error) &&
        gitstage_build(&stage, git, error) && check_needed(&stage, git, needed, error);
    if (ok &&
        (!stage.head || !git_oid_equal(git_commit_tree_id(stage.head), git_tree_id(stage.tree)))) {
        git_oid id;
        ok = record(&stage, git, message, transaction, reference, &id, error);
        if (ok)
            git_oid_tostr(made->short_id, sizeof made->short_id, &id);
    }
    if (ok && strncmp(reference, heads, strlen(heads)) == 0)
        made->branch = xstrdup(reference + strlen(heads));
    git_transaction_free(transaction);
    return ok;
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

bool gitchange_restore(const struct gitfolder *git, const char *revision, struct error *error)
{
    git_tree *then = gitfolder_tree(git, revision, error);
    git_object *commit = NULL;
    CLEANUP(gitstage_free) struct gitstage stage = {0};
    bool ok = then && check_state(git, error) && gitstage_build(&stage, git, error) &&
              check_committed(git, stage.tree, error);
    if (ok) {
        git_checkout_options options;
        git_checkout_options_init(&options, GIT_CHECKOUT_OPTIONS_VERSION);
        options.checkout_strategy = GIT_CHECKOUT_FORCE | GIT_CHECKOUT_DONT_UPDATE_INDEX |
                                    GIT_CHECKOUT_DONT_WRITE_INDEX | GIT_CHECKOUT_NO_REFRESH |
                                    GIT_CHECKOUT_DISABLE_PATHSPEC_MATCH;
        options.baseline = stage.tree;
        char *paths[] = {xstrndup(git->prefix, strlen(git->prefix) - (*git->prefix != '\0'))};
        options.paths = (git_strarray){paths, *git->prefix != '\0'};
        int status = git_revparse_single(&commit, git->repository, revision);
        ok = gitfolder_check(git,
                             status ? status : git_checkout_tree(git->repository, commit, &options),
                             "go back", error);
        free(paths[0]);
    }
    git_object_free(commit);
    git_tree_free(then);
    return ok;
}
