/* What only the screen asks of a repository: unsaved refinements, messages, and going back. */
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/proc.h"
#include "base/textfile.h"
#include "session/repo/repo.h"
#include "unit.h"

#define ROOT_PATTERN "/tmp/callstar-repo-XXXXXX"

static char root[sizeof ROOT_PATTERN];
static struct snapshot snapshot;
static struct error error;
static struct strbuf notes;

static void put(const char *name, const char *text)
{
    char *path = paths_join(root, name), *folder = paths_parent(path);
    ck_assert(file_make_folder(folder, &error) && file_write(path, text, strlen(text), &error));
    free(path);
    free(folder);
}

/* NULL for a file that must not be there. */
static void expect(const char *name, const char *text)
{
    char *path = paths_join(root, name);
    char *found = file_exists(path) ? textfile_read(path, 1000, &error) : NULL;
    ck_assert_pstr_eq(found, text);
    free(found);
    free(path);
}

static void begin(const char *repository)
{
    memcpy(root, ROOT_PATTERN, sizeof root);
    snapshot = (struct snapshot){0};
    ck_assert_ptr_nonnull(mkdtemp(root));
    setenv("XDG_DATA_HOME", root, true);
    setenv("GIT_AUTHOR_NAME", "Test", true);
    setenv("GIT_AUTHOR_EMAIL", "test@example.org", true);
    put("P/purpose.conf", "link exec ./one\n");
    char *folder = paths_join(root, "P"), *top = paths_join(root, repository);
    ck_assert(location_find(&snapshot.location, folder, &error) && gitfolder_init(top, &error));
    free(folder);
    free(top);
}

static void end(void)
{
    location_free(&snapshot.location);
    error_clear(&error);
    strbuf_free(&notes);
    file_remove_tree(root);
}

static void save(const char *message)
{
    char *said = repo_save(&snapshot, message, &error);
    ck_assert_msg(said, "%s", error.message);
    free(said);
}

static void expect_subject(const char *subject)
{
    GitHistory history;
    ck_assert(repo_history(&snapshot.location, &history, &error));
    ck_assert_str_eq(history.at[0].subject, subject);
    gitfolder_free_history(&history);
}

START_TEST(a_refinement_is_unsaved_until_a_commit_has_it)
{
    begin(".");
    save(NULL);
    struct refinement refinements[] = {{"split  'open'", "why", false}, {"split open", NULL, true}};
    snapshot.refinements.at = refinements;
    snapshot.refinements.len = 1;
    put("P/purpose.conf", "link exec ./one\r\nsplit open # a note\r\n");
    ck_assert(repo_unsaved(&snapshot));
    save(NULL);
    expect_subject("Refine P: split open");
    ck_assert(!repo_unsaved(&snapshot));

    snapshot.refinements.len = 2;
    put("P/purpose.conf", "link exec ./one\n");
    ck_assert(repo_unsaved(&snapshot));
    save("Mine \x1b[2J");
    expect_subject("Mine \\x1b[2J");
    ck_assert(!repo_unsaved(&snapshot));
    end();
}
END_TEST

static void check_going_back(const char *repository)
{
    begin(repository);
    put("P/old/file", "old\n");
    save(NULL);
    char *old = paths_join(root, "P/old");
    file_remove_tree(old);
    free(old);
    put("P/purpose.conf", "link exec ./two\n");
    put("P/new", "new\n");
    save(NULL);
    put("P2/beside", "mine\n");
    put("P/.callstar/journal", "runs\n");

    put("P/draft", "precious\n");
    ck_assert(!repo_go_back(&snapshot.location, "HEAD~1", &notes, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "not committed"));
    save(NULL);

    ck_assert_msg(repo_go_back(&snapshot.location, "HEAD~2", &notes, &error), "%s", error.message);
    expect("P/purpose.conf", "link exec ./one\n");
    expect("P/old/file", "old\n");
    expect("P/new", NULL);
    expect("P/draft", NULL);
    ck_assert_msg(repo_go_back(&snapshot.location, "HEAD", &notes, &error), "%s", error.message);
    expect("P/purpose.conf", "link exec ./two\n");
    expect("P/old/file", NULL);
    expect("P/draft", "precious\n");
    expect("P2/beside", "mine\n");
    expect("P/.callstar/journal", "runs\n");
    end();
}

START_TEST(going_back_changes_the_folder_alone_and_loses_nothing)
{
    check_going_back(".");
}
END_TEST

START_TEST(going_back_works_at_the_top_of_a_repository)
{
    check_going_back("P");
}
END_TEST

static void shell(char *script)
{
    char *argv[] = {"sh", "-ec", script, NULL};
    char *env[] = {"GIT_COMMITTER_NAME=Test", "GIT_COMMITTER_EMAIL=test@example.org", NULL};
    struct proc_job job = {.spec = {argv, snapshot.location.folder, env}};
    ck_assert(proc_run(&job, &error));
    ck_assert_msg(job.exit_code == 0, "%s: %s", script, strbuf_text(&job.err));
    proc_job_free(&job);
}

/* Two commits by git, between which every file changes. The filter stands for git-crypt. */
static void begin_with_history(void)
{
    begin(".");
    shell("for way in clean smudge; do git config filter.secret.$way 'tr a-z n-za-m'; done\n"
          "printf 'secret filter=secret\\nwas_secret filter=secret\\n' >.gitattributes\n"
          "for file in secret was_secret private hidden ignored swap; do echo one >$file; done\n"
          "git add -A; git commit -m One; git rm ignored swap; mkdir swap\n"
          "echo 'secret filter=secret' >.gitattributes; echo ignored >.gitignore\n"
          "for file in secret was_secret private hidden ignored swap/in; do echo two >$file; done\n"
          "echo 'link exec ./two' >purpose.conf; git add -A; git commit -m Two");
}

START_TEST(going_back_converts_as_git_does_and_leaves_alone_what_is_private)
{
    begin_with_history();
    shell("git update-index --skip-worktree hidden; rm hidden\n"
          "git update-index --assume-unchanged private; echo mine >private");
    ck_assert_msg(repo_go_back(&snapshot.location, "HEAD~1", &notes, &error), "%s", error.message);
    expect("P/purpose.conf", "link exec ./one\n");
    expect("P/swap", "one\n");
    expect("P/secret", "one\n");
    expect("P/was_secret", "one\n");
    expect("P/ignored", "two\n");
    expect("P/private", "mine\n");
    expect("P/hidden", NULL);
    ck_assert_ptr_nonnull(strstr(notes.at, "\nprivate was left alone"));
    ck_assert_ptr_nonnull(strstr(notes.at, "\nignored was left alone"));
    end();
}
END_TEST

START_TEST(going_back_restores_the_kind_and_the_mode_of_a_file)
{
    begin(".");
    shell("mkdir folder; for file in folder/in file tool; do echo one >$file; done\n"
          "ln -s tool link; git add -A; git commit -m One; rm -r folder file link\n"
          "echo two >folder; echo two >link; ln -s ../beside file; echo mine >../beside\n"
          "chmod +x tool; git add -A .; git commit -m Two");
    ck_assert_msg(repo_go_back(&snapshot.location, "HEAD~1", &notes, &error), "%s", error.message);
    ck_assert_str_eq(strbuf_text(&notes), "");
    expect("beside", "mine\n");
    shell("git add -A .; git diff --cached --exit-code HEAD~1 >&2");
    end();
}
END_TEST

START_TEST(going_back_without_git_spares_an_ignored_file)
{
    begin(".");
    shell("echo one >ignored; git add -A; git commit -m One; git rm ignored\n"
          "echo ignored >.gitignore; echo two >ignored; git add -A; git commit -m Two");
    ck_assert(!repo_runs_git(&snapshot.location));
    ck_assert_msg(repo_go_back(&snapshot.location, "HEAD~1", &notes, &error), "%s", error.message);
    expect("P/ignored", "two\n");
    ck_assert_ptr_nonnull(strstr(strbuf_text(&notes), "ignored was left alone"));
    end();
}
END_TEST

START_TEST(where_only_git_can_go_back_it_does_and_loses_nothing)
{
    char *obstacles[] = {"git update-index --split-index",
                         "echo 'purpose.conf ident' >../.git/info/attributes"};
    for (size_t i = 0; i < COUNT_OF(obstacles); i++) {
        begin_with_history();
        shell(obstacles[i]);
        put("P/draft", "precious\n");
        ck_assert(!repo_go_back(&snapshot.location, "HEAD~1", &notes, &error));
        expect("P/purpose.conf", "link exec ./two\n");
        expect("P/swap/in", "two\n");
        shell("rm draft");
        ck_assert(repo_go_back(&snapshot.location, "HEAD~1", &notes, &error));
        expect("P/purpose.conf", "link exec ./one\n");
        shell("git diff --cached --exit-code >&2");
        end();
    }
}
END_TEST

START_TEST(an_adopted_purpose_gets_the_user_s_own_repository_and_no_stored_runs)
{
    begin(".");
    put("P/.callstar/journal", "runs\n");
    put("P/bin/one", "#!/bin/sh\n");
    char *script = paths_join(root, "P/bin/one");
    char *copy = paths_join(root, "callstar/repository/P/bin/one");
    chmod(script, 0555);
    struct location again;
    location_copy(&again, &snapshot.location);
    ck_assert(location_adopt(&snapshot.location, NULL, &error));
    struct stat info;
    ck_assert(stat(copy, &info) == 0 && (info.st_mode & S_IRWXU) == S_IRWXU);
    expect("callstar/repository/P/.callstar/journal", NULL);
    ck_assert(!location_adopt(&again, NULL, &error));

    ck_assert(!repo_exists(&snapshot.location));
    ck_assert(repo_create(&snapshot.location, &error));
    save(NULL);
    expect_subject("Add P");
    location_free(&again);
    free(script);
    free(copy);
    end();
}
END_TEST

UNIT_MAIN("repo", a_refinement_is_unsaved_until_a_commit_has_it,
          going_back_changes_the_folder_alone_and_loses_nothing,
          going_back_works_at_the_top_of_a_repository,
          going_back_converts_as_git_does_and_leaves_alone_what_is_private,
          going_back_restores_the_kind_and_the_mode_of_a_file,
          going_back_without_git_spares_an_ignored_file,
          where_only_git_can_go_back_it_does_and_loses_nothing,
          an_adopted_purpose_gets_the_user_s_own_repository_and_no_stored_runs)
