#include <signal.h>
#include <sqlite3.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/rng.h"
#include "store/journal.h"
#include "t/unit/unit.h"

/* What release 0.1 wrote for sample_run(1) and sample_run(2), the second discarded. Never change
 * it: every later release has to read it. */
static const char version_1[] =
    "PRAGMA application_id = 1668510834; PRAGMA user_version = 1;"
    "CREATE TABLE names (number INTEGER PRIMARY KEY, name TEXT NOT NULL, checksum INTEGER NOT "
    "NULL);"
    "INSERT INTO names VALUES(1,'open/f%201',12592);"
    "INSERT INTO names VALUES(2,'ok',26397);"
    "INSERT INTO names VALUES(3,'wait',11744);"
    "INSERT INTO names VALUES(4,'prêt \"é\"',20606);"
    "INSERT INTO names VALUES(5,'quiet',5461);"
    "INSERT INTO names VALUES(6,'close',26201);"
    "INSERT INTO names VALUES(7,'err',24996);"
    "INSERT INTO names VALUES(8,'open/f%202',23211);"
    "CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;"
    "INSERT INTO notes VALUES('state','finished');"
    "CREATE TABLE runs (id INTEGER PRIMARY KEY, timeout_ms INTEGER NOT NULL, settle_ms INTEGER NOT "
    "NULL, harness INTEGER NOT NULL, reason INTEGER NOT NULL, steps BLOB NOT NULL, checksum "
    "INTEGER NOT NULL, discarded INTEGER NOT NULL DEFAULT 0);"
    "INSERT INTO runs "
    "VALUES(1,500,1,1,2,X'"
    "010940726573756C743D37000313AC027374617475733D6F6B206E3D31000316F403061D40637261736800',"
    "1538264819,0);"
    "INSERT INTO runs "
    "VALUES(2,500,2,2,2,X'"
    "080940726573756C743D37000313D8047374617475733D6F6B206E3D31000316F403061D40637261736800',"
    "1421150172,1);";

static char folder[64], *path;
static struct error error;

static void begin(void)
{
    snprintf(folder, sizeof folder, "/tmp/callstar-journal-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    path = paths_join(folder, "journal.db");
}

static void end(void)
{
    file_remove_tree(folder);
    free(path);
    error_clear(&error);
}

static struct journal *must_open(bool fresh)
{
    struct journal *journal = journal_open(folder, fresh, &error);
    ck_assert_msg(journal, "%s", error.message);
    return journal;
}

static struct run *sample_run(uint32_t id)
{
    struct run_draft draft = {0};
    run_draft_add(&draft, sym_format("open/f%%20%u", id % 200), SYM_OK, 0, "@result=7");
    run_draft_add(&draft, SYM_WAIT, sym_intern("prêt \"é\""), id * 300, "status=ok n=1");
    run_draft_add(&draft, SYM_WAIT, SYM_QUIET, 500, NULL);
    run_draft_add(&draft, sym_intern("close"), SYM_ERR, 0, RUN_CRASH);
    struct run *run = run_from_draft(&draft);
    run_draft_free(&draft);
    run->id = id;
    run->timeout_ms = 500;
    run->settle_ms = id % 3;
    run->harness = (uint16_t)(id % 5);
    run->reason = RUN_PROBE;
    return run;
}

static bool append(struct journal *journal, uint32_t id)
{
    struct run *run = sample_run(id);
    bool ok = journal_append(journal, run, &error);
    free(run);
    return ok;
}

struct tally {
    uint32_t runs, discarded;
};

static void check_run(void *context, struct run *run, bool discarded)
{
    struct tally *tally = context;
    struct run *expected = sample_run(run->id);
    bool same = run->id > tally->runs++ && run->len == expected->len &&
                run->timeout_ms == expected->timeout_ms && run->settle_ms == expected->settle_ms &&
                run->harness == expected->harness && run->reason == expected->reason &&
                memcmp(run->steps, expected->steps, run->len * sizeof *run->steps) == 0;
    for (size_t i = 0; same && i < run->len; i++)
        same = strcmp(run_detail(run, i), run_detail(expected, i)) == 0;
    ck_assert_msg(same, "run %u has changed", run->id);
    tally->discarded += discarded ? run->id : 0;
    free(expected);
    free(run);
}

static struct tally reload(void)
{
    struct tally tally = {0};
    struct journal *journal = must_open(false);
    ck_assert_msg(journal_load(journal, check_run, &tally, &error), "%s", error.message);
    journal_close(journal);
    return tally;
}

static void fill(uint32_t count)
{
    struct journal *journal = must_open(true);
    for (uint32_t id = 1; id <= count; id++)
        ck_assert(append(journal, id));
    journal_close(journal);
}

static void run_sql(const char *sql)
{
    sqlite3 *db;
    ck_assert_int_eq(sqlite3_open(path, &db), SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

static void assert_refused(const char *part)
{
    ck_assert_ptr_null(journal_open(folder, false, &error));
    ck_assert_int_eq(error.status, STATUS_USAGE);
    ck_assert_msg(strstr(error.message, part) && strstr(error.message, folder), "%s",
                  error.message);
}

static void assert_note(struct journal *journal, const char *key, const char *expected)
{
    char *value = journal_note(journal, key);
    ck_assert_pstr_eq(value, expected);
    free(value);
}

START_TEST(runs_and_notes_come_back)
{
    begin();
    fill(300);
    struct journal *journal = must_open(false);
    ck_assert(append(journal, 301));
    ck_assert(journal_set_discarded(journal, 7, true, &error));
    ck_assert(journal_set_discarded(journal, 9, true, &error));
    ck_assert(journal_set_discarded(journal, 7, false, &error));
    ck_assert(journal_set_note(journal, "state", "first", &error));
    ck_assert(journal_set_note(journal, "state", "it's second", &error));
    journal_close(journal);
    struct tally tally = reload();
    ck_assert_uint_eq(tally.runs, 301);
    ck_assert_uint_eq(tally.discarded, 9);

    journal = must_open(false);
    assert_note(journal, "state", "it's second");
    assert_note(journal, "other", NULL);
    ck_assert(journal_clear(journal, &error));
    assert_note(journal, "state", NULL);
    ck_assert(append(journal, 5));
    journal_close(journal);
    ck_assert_uint_eq(reload().runs, 1);
    end();
}
END_TEST

START_TEST(version_1_always_opens)
{
    begin();
    run_sql(version_1);
    struct journal *journal = must_open(false);
    assert_note(journal, "state", "finished");
    ck_assert(append(journal, 3));
    journal_close(journal);
    struct tally tally = reload();
    ck_assert_uint_eq(tally.runs, 3);
    ck_assert_uint_eq(tally.discarded, 2);
    end();
}
END_TEST

START_TEST(the_holder_is_named_and_its_death_loses_nothing)
{
    begin();
    pid_t child = fork();
    if (child == 0) {
        struct journal *journal = journal_open(folder, false, &error);
        for (uint32_t id = 1; journal && id <= 1500; id++)
            append(journal, id);
        raise(SIGSTOP);
        _exit(1);
    }
    waitpid(child, NULL, WUNTRACED);
    char *holder = xasprintf("process %d ", (int)child);
    assert_refused(holder);
    free(holder);
    ck_assert_ptr_null(journal_open(folder, true, &error));
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    ck_assert_uint_eq(reload().runs, 1500);
    end();
}
END_TEST

START_TEST(what_cannot_be_read_is_refused_or_set_aside)
{
    static const char *const cases[][2] = {
        {"PRAGMA user_version = 2", "newer callstar"},
        {"PRAGMA application_id = 5", "damaged"},
        {"DROP TABLE runs", "damaged"},
        {"DELETE FROM names WHERE number = 2", "damaged"},
        {NULL, "damaged"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        begin();
        fill(3);
        if (cases[i][0])
            run_sql(cases[i][0]);
        else
            ck_assert(file_write(path, version_1, sizeof version_1, &error));
        assert_refused(cases[i][1]);
        assert_refused("--fresh");
        fill(2);
        ck_assert_uint_eq(reload().runs, 2);
        char *old = xasprintf("%s.old", path);
        ck_assert(file_exists(old));
        free(old);
        end();
    }
}
END_TEST

static void check_steps(void *context, struct run *run, bool discarded)
{
    /* Neither field is evidence, so neither is guarded. */
    run->harness = (uint16_t)(run->id % 5);
    run->reason = RUN_PROBE;
    check_run(context, run, discarded);
}

START_TEST(a_flipped_bit_never_changes_an_answer)
{
    begin();
    fill(150);
    struct strbuf bytes = {0};
    ck_assert(file_read(path, SIZE_MAX / 2, &bytes, &error));
    struct rng rng = {1};
    int refused = 0;
    for (int round = 0; round < 100; round++) {
        unsigned char *byte = (unsigned char *)bytes.at + rng_below(&rng, bytes.len);
        unsigned char bit = (unsigned char)(1 << rng_below(&rng, 8));
        *byte ^= bit;
        ck_assert(file_write(path, bytes.at, bytes.len, &error));
        *byte ^= bit;
        struct journal *journal = journal_open(folder, false, &error);
        refused += !journal || !journal_load(journal, check_steps, &(struct tally){0}, &error);
        journal_close(journal);
    }
    ck_assert_int_gt(refused, 20);
    strbuf_free(&bytes);
    end();
}
END_TEST

START_TEST(a_full_disk_keeps_what_was_stored)
{
    begin();
    struct journal *journal = must_open(false);
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){200000, before.rlim_max});
    uint32_t id = 1;
    while (append(journal, id))
        id++;
    setrlimit(RLIMIT_FSIZE, &before);
    ck_assert_msg(strstr(error.message, "free some space"), "%s", error.message);
    ck_assert(append(journal, id));
    journal_close(journal);
    ck_assert_uint_eq(reload().runs, id);
    end();
}
END_TEST

UNIT_MAIN("journal", runs_and_notes_come_back, version_1_always_opens,
          the_holder_is_named_and_its_death_loses_nothing,
          what_cannot_be_read_is_refused_or_set_aside, a_flipped_bit_never_changes_an_answer,
          a_full_disk_keeps_what_was_stored)
