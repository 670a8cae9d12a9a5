#include "store/gitprogram.h"

#include <git2.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/proc.h"
#include "base/text.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A series of git commands on one folder. */
struct series {
    char *here;   /* where git runs, and where the paths that it prints start */
    StrVec paths; /* the pathspecs: the folder, and then what is left alone */
    StrVec env;   /* additions to the environment */
    struct proc_job last;
    struct strbuf *notes;
    struct error *error;
};

static struct series series_begin(const char *folder, struct strbuf *notes, struct error *error)
{
    /* What these two mean depends on the working directory, so with them git stays in it. */
    bool stays = getenv("GIT_DIR") || getenv("GIT_WORK_TREE");
    struct series series = {paths_absolute(stays ? "." : folder), .notes = notes, .error = error};
    strvec_take(&series.paths, stays ? xasprintf(":(literal)%s", folder) : xstrdup("."));
    return series;
}

static void series_end(struct series *series)
{
    free(series->here);
    strvec_free(&series->paths);
    strvec_free(&series->env);
    proc_job_free(&series->last);
}

/* Runs git, with the pathspecs after a last word of `--`. It fails if git's exit status is above
 * `tolerated`. What git says on standard error, as its hooks do, goes to the notes or the error. */
static bool run(struct series *series, const char *const *words, const char *input, int tolerated)
{
    CLEANUP(strvec_free) StrVec argv = {0};
    strvec_push(&argv, "git");
    for (const char *const *word = words; *word; word++)
        strvec_push(&argv, *word);
    if (strcmp(VEC_LAST(&argv), "--") == 0)
        strvec_extend(&argv, &series->paths);
    struct proc_job *job = &series->last;
    proc_job_free(job);
    *job = (struct proc_job){.spec = {argv.at, series->here, series->env.at},
                             .foreground = true,
                             .input = input,
                             .input_len = input ? strlen(input) : 0};
    if (!proc_run(job, series->error))
        return false;
    if (text_ends_with(strbuf_text(&job->err), "\n"))
        strbuf_truncate(&job->err, job->err.len - 1);
    AUTO_FREE char *said = text_clean_lines(strbuf_text(&job->err));
    if (job->exit_code > tolerated)
        return error_set(series->error, STATUS_USAGE, "`git %s` exited with status %d%s%s",
                         words[0], job->exit_code, *said ? ":\n" : ".", said);
    strbuf_addf(series->notes, "%s%s", *said ? "\n" : "", said);
    return true;
}

/* The first line that the last command printed. It lasts until the next command. */
static const char *first_line(struct series *series)
{
    strbuf_truncate(&series->last.out, strcspn(strbuf_text(&series->last.out), "\n"));
    return strbuf_text(&series->last.out);
}

/* Without a `reason`, the user is not told. */
static void leave_alone(struct series *series, const char *path, const char *reason)
{
    int len = (int)strlen(path) - text_ends_with(path, "/");
    strvec_take(&series->paths, xasprintf(":(exclude,literal)%.*s", len, path));
    AUTO_FREE char *clean = text_clean(path);
    if (reason)
        strbuf_addf(series->notes, "\n%s was left alone: %s.", clean, reason);
}

/* Reads the records `TAG MODE ID STAGE<tab>PATH` of tracked files, and `? PATH` of the others. */
static bool choose_files(struct series *series)
{
    if (!run(series, WORDS("ls-files", "-zvsco", "--exclude-standard", "--"), NULL, 0))
        return false;
    const struct strbuf *out = &series->last.out;
    for (size_t at = 0; at < out->len; at += strlen(out->at + at) + 1) {
        const char *record = out->at + at, *path = strchr(record, *record == '?' ? ' ' : '\t') + 1;
        AUTO_FREE char *file = paths_join(series->here, path);
        if (*record != '?' && path[-2] != '0')
            return error_set(series->error, STATUS_USAGE,
                             "%s has a merge conflict; resolve it and `git add` it first", file);
        if (gitfolder_is_stored_run(path))
            leave_alone(series, path, NULL);
        else if (*record == 'h')
            leave_alone(series, path, "it is marked assume-unchanged");
        else if (*record == 'S' || *record == 's') /* A sparse checkout hides files like this. */
            leave_alone(series, path, file_exists(file) ? "it is marked skip-worktree" : NULL);
        else if (text_starts_with(record, "H 160000") || text_ends_with(path, "/"))
            leave_alone(series, path, "it is a repository of its own");
    }
    return true;
}

/* `git add` exits with 1 if it passed over a file outside a sparse checkout, and says which. */
static bool stage(struct series *series)
{
    return choose_files(series) && run(series, WORDS("add", "-A", "--"), NULL, 1);
}

bool gitprogram_commit(const char *folder, const char *message, const char *const *needed,
                       struct gitchange *made, struct error *error)
{
    CLEANUP(series_end) struct series series = series_begin(folder, &made->notes, error);
    for (; *needed; needed++) {
        AUTO_FREE char *file = paths_join(folder, *needed), *spec = xasprintf(":(literal)%s", file);
        if (!run(&series, WORDS("ls-files", "-vco", "--exclude-standard", spec), NULL, 0))
            return false;
        char tag = *first_line(&series);
        if (!tag && file_exists(file))
            return gitfolder_refuse_ignored(file, error);
        if (tag && strchr("hsS", tag))
            return error_set(error, STATUS_USAGE,
                             "%s: cannot commit this file: it is marked assume-unchanged or "
                             "skip-worktree; `git update-index` takes the mark off",
                             file);
    }
    if (!stage(&series) || !run(&series, WORDS("diff", "--cached", "--quiet", "--"), NULL, 1))
        return false;
    if (series.last.exit_code == 0)
        return true;
    if (!run(&series, WORDS("commit", "--quiet", "--file=-", "--"), message, 0) ||
        !run(&series, WORDS("rev-parse", "--short", "HEAD"), NULL, 0))
        return false;
    strbuf_add(&made->short_id, first_line(&series));
    bool ok = run(&series, WORDS("symbolic-ref", "--quiet", "--short", "HEAD"), NULL, 1);
    strbuf_add(&made->branch, first_line(&series));
    return ok;
}

/* Makes the later commands work on a copy of the index, whose path the caller frees. */
static char *copy_index(struct series *series)
{
    if (!run(series, WORDS("rev-parse", "--git-path", "index"), NULL, 0))
        return NULL;
    AUTO_FREE char *index = paths_join(series->here, first_line(series));
    char *copy = xasprintf("%s.callstar-%ld", index, (long)getpid());
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    if (!file_read(index, SIZE_MAX / 2, &bytes, series->error) ||
        !file_write(copy, bytes.at, bytes.len, series->error)) {
        free(copy);
        return NULL;
    }
    /* git trusts the times of the files that are older than its index, so the copy is made old. */
    utimes(copy, (struct timeval[]){{.tv_sec = 1}, {.tv_sec = 1}});
    strvec_take(&series->env, xasprintf("GIT_INDEX_FILE=%s", copy));
    return copy;
}

/* git would overwrite an ignored file that the earlier commit has. */
static bool spare_ignored(struct series *series, const struct gitfolder *git, const git_tree *then)
{
    if (!run(series, WORDS("ls-files", "-zoi", "--exclude-standard", "--"), NULL, 0))
        return false;
    const struct strbuf *out = &series->last.out;
    for (size_t at = 0; at < out->len; at += strlen(out->at + at) + 1) {
        AUTO_FREE char *file = paths_join(series->here, out->at + at);
        if (!text_starts_with(file, git->folder))
            continue;
        AUTO_FREE char *path = xasprintf("%s%s", git->prefix, file + strlen(git->folder) + 1);
        git_tree_entry *entry = NULL;
        if (git_tree_entry_bypath(&entry, then, path) == 0)
            leave_alone(series, out->at + at, "something that no commit holds is there");
        git_tree_entry_free(entry);
    }
    return true;
}

bool gitprogram_go_back(const struct gitfolder *git, const git_tree *then, struct strbuf *notes,
                        struct error *error)
{
    CLEANUP(series_end) struct series series = series_begin(git->folder, notes, error);
    AUTO_FREE char *index = copy_index(&series);
    AUTO_FREE char *source = xasprintf("--source=%s", git_oid_tostr_s(git_tree_id(then)));
    git_oid now = {{0}};
    bool ok = index && stage(&series) && run(&series, WORDS("write-tree"), NULL, 0);
    git_oid_fromstrp(&now, first_line(&series));
    ok = ok && gitfolder_check_committed(git, &now, error) && spare_ignored(&series, git, then) &&
         run(&series, WORDS("restore", "--staged", "--worktree", source, "--"), NULL, 0);
    if (index)
        unlink(index);
    return ok;
}

bool gitprogram_read(const char *folder, const char *name, struct strbuf *bytes)
{
    AUTO_FREE char *object = xasprintf("HEAD:./%s", name);
    char *argv[] = {"git", "cat-file", "--filters", object, NULL};
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv, folder, NULL}};
    CLEANUP(error_clear) struct error ignored = {0};
    bool ok = proc_run(&job, &ignored) && job.exit_code == 0;
    strbuf_addn(bytes, strbuf_text(&job.out), job.out.len);
    return ok;
}

/* A word that a terminal would not show as it is goes into $'...', so that it can be copied. */
static char *quote(const char *word)
{
    AUTO_FREE char *clean = text_clean(word);
    bool shown = strcmp(clean, word) == 0;
    struct strbuf quoted = {0};
    strbuf_add(&quoted, shown ? "'" : "$'");
    for (const char *at = word; *at; at++) {
        if (!shown)
            strbuf_addf(&quoted, "\\%03o", (unsigned char)*at);
        else if (*at == '\'')
            strbuf_add(&quoted, "'\\''");
        else
            strbuf_addc(&quoted, *at);
    }
    strbuf_addc(&quoted, '\'');
    return strbuf_take(&quoted);
}

char *gitprogram_line(const char *folder, const char *command)
{
    CLEANUP(series_end) struct series series = series_begin(folder, NULL, NULL);
    AUTO_FREE char *here = quote(series.here), *path = quote(series.paths.at[0]);
    return xasprintf("git -C %s %s -- %s", here, command, path);
}

/* The staged files are named one by one, since naming the folder would also commit private edits
 * to files that are marked assume-unchanged. */
char *gitprogram_commit_line(const char *folder, const char *message_file)
{
    CLEANUP(series_end) struct series series = series_begin(folder, NULL, NULL);
    AUTO_FREE char *here = quote(series.here), *file = quote(message_file);
    AUTO_FREE char *add = gitprogram_line(folder, "add -A");
    AUTO_FREE char *list =
        gitprogram_line(folder, "diff --cached --name-only --no-renames --relative");
    return xasprintf("%s && %s | git -C %s commit --only -F %s --pathspec-from-file=-", add, list,
                     here, file);
}
