/* One folder of a git repository, and its past, through libgit2.
 * Every failure is a STATUS_USAGE. */
#ifndef CALLSTAR_STORE_GITFOLDER_H
#define CALLSTAR_STORE_GITFOLDER_H

#include <stdbool.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/vec.h"

struct git_oid;

struct gitfolder_version {
    char folder_id[41]; /* that of the folder's tree in the commit */
    char short_id[8];
    char date[17]; /* 2024-05-17 14:03, in the author's time zone */
    char *author, *subject;
    char *body; /* the rest of the message, or "" */
};

typedef VEC(struct gitfolder_version) GitHistory;

struct gitfolder {
    struct git_repository *repository;
    char *folder; /* absolute */
    char *prefix; /* its path in the repository with a slash after it, or "" for the top */
};

/* What a commit of the folder came to, whether libgit2 or git made it. Either way, the commit has
 * no stored runs, and what the user has staged or changed outside the folder stays as it is. */
struct gitchange {
    struct strbuf short_id; /* empty where the folder was as it is in the head already */
    struct strbuf branch;   /* empty on a detached head */
    struct strbuf notes;    /* lines for the user, each after a line break */
};

enum gitfolder_opened {
    GITFOLDER_OPEN,
    GITFOLDER_NONE,   /* the folder is in no repository */
    GITFOLDER_BROKEN, /* there is one, which libgit2 cannot use; git perhaps can */
};

/* Looks for the repository in `folder` and above it, but not above `top` unless that is NULL. Call
 * gitfolder_close() whatever the outcome. */
enum gitfolder_opened gitfolder_open(struct gitfolder *git, const char *folder, const char *top,
                                     struct error *error);
void gitfolder_close(struct gitfolder *git);

/* Makes an empty repository. */
bool gitfolder_init(const char *folder, struct error *error);

/* The whole tree of a revision, for git_tree_free(). It fails unless the folder is in it. */
struct git_tree *gitfolder_tree(const struct gitfolder *git, const char *revision,
                                struct error *error);

/* Appends the bytes that a file of the folder had at a revision. */
bool gitfolder_read(const struct gitfolder *git, const char *revision, const char *name,
                    struct strbuf *bytes, struct error *error);

/* The commits that lead to HEAD and changed the folder, newest first. */
bool gitfolder_history(const struct gitfolder *git, GitHistory *history, struct error *error);
void gitfolder_free_history(GitHistory *history);

/* Fails during a merge, a rebase and the like. */
bool gitfolder_check_idle(const struct gitfolder *git, struct error *error);

/* Fails unless some commit of the history has the folder as the tree `now` has it. */
bool gitfolder_check_committed(const struct gitfolder *git, const struct git_oid *now,
                               struct error *error);

bool gitfolder_is_stored_run(const char *path);
bool gitfolder_refuse_ignored(const char *file, struct error *error);

/* True for a libgit2 status of success. Else it fills in "FOLDER: cannot ACTION: REASON". */
bool gitfolder_check(const struct gitfolder *git, int status, const char *action,
                     struct error *error);

#endif
