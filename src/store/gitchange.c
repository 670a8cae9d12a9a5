#include "store/gitchange.h"

#include <git2.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "store/gitconfig.h"
#include "store/gitstage.h"

static const char committing[] = "commit it";

static bool check_needed(const struct gitstage *stage, const struct gitfolder *git,
                         const char *const *needed, struct gitchange *made, struct error *error)
{
    for (; *needed; needed++) {
        AUTO_FREE char *path = xasprintf("%s%s", git->prefix, *needed),
                       *file = paths_join(git->folder, *needed);
        const struct gitskip_reason *skipped = gitskip_find(&stage->skipped, *needed);
        if (skipped) {
            made->needs_git = skipped->git_can;
            return error_set(error, STATUS_USAGE, "%s: cannot commit this file: %s", file,
                             skipped->text);
        }
        if (file_exists(file) && !git_index_get_bypath(stage->index, path, 0))
            return error_set(error, STATUS_USAGE,
                             "%s: git ignores this file; `git check-ignore -v` shows the rule to "
                             "change, or `git init` gives the purpose a repository of its own",
                             file);
    }
    return true;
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
    AUTO_FREE char *entry = xasprintf("commit: %.*s", (int)strcspn(message, "\n"), message);
    /* git_commit_create() takes an array whose type differs between versions of libgit2. */
    bool ok =
        gitconfig_identity(git, stage->config, &author, &committer, error) &&
        gitfolder_check(git,
                        git_commit_create_v(id, git->repository, NULL, author, committer, NULL,
                                            message, stage->tree, stage->head != NULL, stage->head),
                        committing, error) &&
        gitfolder_check(git, git_index_write(stage->index), committing, error) &&
        gitfolder_check(git,
                        git_transaction_set_target(transaction, reference, id, committer, entry),
                        committing, error) &&
        gitfolder_check(git, git_transaction_commit(transaction), committing, error);
    git_signature_free(author);
    git_signature_free(committer);
    return ok;
}

static bool commit_stage(const struct gitstage *stage, const struct gitfolder *git,
                         const char *message, git_transaction *transaction, const char *reference,
                         struct gitchange *made, struct error *error)
{
    if (stage->head && git_oid_equal(git_commit_tree_id(stage->head), git_tree_id(stage->tree)))
        return true;
    git_oid id;
    made->needs_git = !gitconfig_check_plain_commit(git, stage->config, error);
    if (made->needs_git || !record(stage, git, message, transaction, reference, &id, error))
        return false;
    git_oid_tostr(made->short_id, sizeof made->short_id, &id);
    made->missed_hook = gitconfig_has_hook(git, stage->config, "post-commit");
    return true;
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
        gitstage_check_idle(git, error) &&
        gitfolder_check(git, git_transaction_new(&transaction, git->repository), committing,
                        error) &&
        gitfolder_check(git, git_transaction_lock_ref(transaction, reference), committing, error);
    made->needs_git = ok && !gitstage_build(&stage, git, error);
    ok = ok && !made->needs_git && check_needed(&stage, git, needed, made, error) &&
         commit_stage(&stage, git, message, transaction, reference, made, error);
    if (ok && strncmp(reference, heads, strlen(heads)) == 0)
        made->branch = xstrdup(reference + strlen(heads));
    made->skipped = stage.skipped;
    stage.skipped = (SkippedFiles){0};
    git_transaction_free(transaction);
    return ok;
}

void gitchange_free(struct gitchange *made)
{
    free(made->branch);
    gitskip_free(&made->skipped);
}
