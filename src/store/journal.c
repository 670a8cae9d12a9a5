#include "store/journal.h"

#include <errno.h>
#include <sqlite3.h>
#include <string.h>
#include <unistd.h>

#include "base/paths.h"
#include "store/journal_folder.h"
#include "store/journal_row.h"

/* SQLite's application_id ("cstr") and user_version. A release reads every earlier version. */
#define APPLICATION_ID 1668510834
#define FORMAT_VERSION 1

static const char schema[] =
    "BEGIN;"
    "CREATE TABLE names (number INTEGER PRIMARY KEY, name TEXT NOT NULL, checksum INTEGER NOT "
    "NULL);"
    "CREATE TABLE runs (id INTEGER PRIMARY KEY, timeout_ms INTEGER NOT NULL,"
    " settle_ms INTEGER NOT NULL, harness INTEGER NOT NULL, reason INTEGER NOT NULL,"
    " steps BLOB NOT NULL, checksum INTEGER NOT NULL, discarded INTEGER NOT NULL DEFAULT 0);"
    "CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;"
    "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT";

/* Each run is one commit, which appends a page to the log and so survives the end of the process.
 * Only checkpoints wait for the disk, so a power cut may cost the latest runs but never the file.
 * Small pages and rare checkpoints take about a third off the cost of a run. */
static const char settings[] = "PRAGMA page_size = 1024; PRAGMA journal_mode = WAL;"
                               "PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 16000";

struct journal {
    char *path;
    int lock;
    sqlite3 *db;
    sqlite3_stmt *insert_run;
    struct journal_names names;
    struct strbuf row;
    bool unreadable; /* it is damaged, or from a newer release */
};

static bool refuse_damaged(struct journal *journal, const char *how, struct error *error)
{
    journal->unreadable = true;
    return error_set(error, STATUS_USAGE,
                     "the journal %s is damaged (%s); --fresh sets it aside and starts with no "
                     "stored runs",
                     journal->path, how);
}

/* Explains SQLite's last failure. */
static bool refuse(struct journal *journal, struct error *error)
{
    int code = sqlite3_errcode(journal->db) & 0xff, cause = sqlite3_system_errno(journal->db);
    const char *reason = sqlite3_errmsg(journal->db), *cure = "check the disk";
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR)
        return refuse_damaged(journal, reason, error);
    if (cause && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN))
        reason = strerror(cause);
    /* To SQLite, a quota or a limit on a file's size is only a write that failed. */
    if (code == SQLITE_FULL || cause == ENOSPC ||
        sqlite3_extended_errcode(journal->db) == SQLITE_IOERR_WRITE)
        cure = "free some space and start again: the stored runs are kept";
    else if (code == SQLITE_READONLY || code == SQLITE_CANTOPEN || code == SQLITE_PERM)
        cure = "make it and its folder writable, or copy the purpose elsewhere";
    else if (code == SQLITE_BUSY)
        cure = "close the program that has it open";
    return error_set(error, STATUS_USAGE, "cannot write the journal %s: %s; %s", journal->path,
                     reason, cure);
}

static bool execute(struct journal *journal, const char *sql, struct error *error)
{
    return sqlite3_exec(journal->db, sql, NULL, NULL, NULL) == SQLITE_OK || refuse(journal, error);
}

/* NULL after a failure. SQLite takes NULL for a statement that fails, and keeps the reason, so the
 * caller need only check the result of sqlite3_step(). */
static sqlite3_stmt *prepare(struct journal *journal, const char *sql)
{
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(journal->db, sql, -1, &statement, NULL);
    return statement;
}

static void finalize(sqlite3_stmt **statement)
{
    sqlite3_finalize(*statement);
}

/* Runs a statement that has no rows. */
static bool complete(struct journal *journal, sqlite3_stmt *statement, struct error *error)
{
    return sqlite3_step(statement) == SQLITE_DONE || refuse(journal, error);
}

static bool check_header(struct journal *journal, bool *is_new, struct error *error)
{
    CLEANUP(finalize)
    sqlite3_stmt *row = prepare(journal, "SELECT *, (SELECT count(*) FROM sqlite_master)"
                                         " FROM pragma_application_id, pragma_user_version");
    if (sqlite3_step(row) != SQLITE_ROW)
        return refuse(journal, error);
    int application = sqlite3_column_int(row, 0), version = sqlite3_column_int(row, 1);
    *is_new = !application && !version && !sqlite3_column_int(row, 2);
    if (version > FORMAT_VERSION) {
        journal->unreadable = true;
        return error_set(error, STATUS_USAGE,
                         "the journal %s is from a newer callstar (format %d, and this one reads "
                         "up to %d); upgrade callstar, or set the journal aside with --fresh",
                         journal->path, version, FORMAT_VERSION);
    }
    return *is_new || (application == APPLICATION_ID && version > 0) ||
           refuse_damaged(journal, "it is some other database", error);
}

static int name_checksum(const char *name)
{
    return (int)(hash_text(0, name) & INT16_MAX);
}

static bool read_names(struct journal *journal, struct error *error)
{
    CLEANUP(finalize)
    sqlite3_stmt *row =
        prepare(journal, "SELECT number, name, checksum FROM names ORDER BY number");
    int code;
    while ((code = sqlite3_step(row)) == SQLITE_ROW) {
        const char *name = (const char *)sqlite3_column_text(row, 1);
        if (!name || sqlite3_column_int64(row, 0) != (int64_t)++journal->names.stored ||
            sqlite3_column_int(row, 2) != name_checksum(name))
            return refuse_damaged(journal, "a name cannot be read", error);
        journal_row_add_name(&journal->names, sym_intern(name));
    }
    return code == SQLITE_DONE || refuse(journal, error);
}

static bool check_pages(struct journal *journal, struct error *error)
{
    CLEANUP(finalize) sqlite3_stmt *row = prepare(journal, "PRAGMA quick_check(1)");
    if (sqlite3_step(row) != SQLITE_ROW)
        return refuse(journal, error);
    const char *result = (const char *)sqlite3_column_text(row, 0);
    return (result && strcmp(result, "ok") == 0) ||
           refuse_damaged(journal, "its pages do not fit together", error);
}

static bool connect_file(struct journal *journal, struct error *error)
{
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (sqlite3_open_v2(journal->path, &journal->db, flags, NULL) != SQLITE_OK)
        return refuse(journal, error);
    sqlite3_db_config(journal->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(journal->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(journal->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    bool is_new = false;
    char create[sizeof schema + 32];
    sqlite3_snprintf(sizeof create, create, schema, APPLICATION_ID, FORMAT_VERSION);
    if (!execute(journal, "PRAGMA locking_mode = EXCLUSIVE", error) ||
        !check_header(journal, &is_new, error) || !execute(journal, settings, error) ||
        (is_new && !execute(journal, create, error)) || !check_pages(journal, error) ||
        !read_names(journal, error) || !execute(journal, "SELECT key, value FROM notes", error))
        return false;
    journal->insert_run = prepare(journal, "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, 0)");
    return journal->insert_run || refuse(journal, error);
}

static void disconnect_file(struct journal *journal)
{
    sqlite3_finalize(journal->insert_run);
    sqlite3_close(journal->db);
    journal->insert_run = NULL;
    journal->db = NULL;
    journal_row_free_names(&journal->names);
}

static bool start_afresh(struct journal *journal, struct error *error)
{
    if (connect_file(journal, error) && journal_clear(journal, error))
        return true;
    if (!journal->unreadable)
        return false;
    error_clear(error);
    disconnect_file(journal);
    return journal_folder_set_aside(journal->path, error) && connect_file(journal, error);
}

struct journal *journal_open(const char *folder, bool fresh, struct error *error)
{
    int lock = journal_folder_claim(folder, error);
    if (lock < 0)
        return NULL;
    struct journal *journal = xcalloc(1, sizeof *journal);
    journal->lock = lock;
    journal->path = paths_join(folder, "journal.db");
    if (fresh ? start_afresh(journal, error) : connect_file(journal, error))
        return journal;
    journal_close(journal);
    return NULL;
}

void journal_close(struct journal *journal)
{
    if (!journal)
        return;
    disconnect_file(journal);
    close(journal->lock);
    strbuf_free(&journal->row);
    free(journal->path);
    free(journal);
}

/* The run in a row of journal_load(), or NULL if it is damaged. `draft` is only room to work in. */
static struct run *read_run(const struct journal *journal, sqlite3_stmt *row,
                            struct run_draft *draft)
{
    const unsigned char *bytes = sqlite3_column_blob(row, 5);
    size_t len = (size_t)sqlite3_column_bytes(row, 5);
    bool sound = journal_row_decode(bytes, len, &journal->names, draft);
    struct run *run = run_from_draft(draft);
    run->id = (uint32_t)sqlite3_column_int64(row, 0);
    run->timeout_ms = (uint32_t)sqlite3_column_int64(row, 1);
    run->settle_ms = (uint32_t)sqlite3_column_int64(row, 2);
    run->harness = (uint16_t)sqlite3_column_int(row, 3);
    int reason = sqlite3_column_int(row, 4);
    run->reason = (uint8_t)reason;
    if (!sound || reason < 0 || reason > RUN_USER ||
        sqlite3_column_int64(row, 6) != journal_row_checksum(run, bytes, len)) {
        free(run);
        return NULL;
    }
    return run;
}

bool journal_load(struct journal *journal,
                  void (*take)(void *context, struct run *run, bool discarded), void *context,
                  struct error *error)
{
    CLEANUP(run_draft_free) struct run_draft draft = {0};
    CLEANUP(finalize)
    sqlite3_stmt *row =
        prepare(journal, "SELECT id, timeout_ms, settle_ms, harness, reason, steps, checksum,"
                         " discarded FROM runs ORDER BY id");
    int code;
    while ((code = sqlite3_step(row)) == SQLITE_ROW) {
        struct run *run = read_run(journal, row, &draft);
        if (!run)
            return refuse_damaged(journal, "a run cannot be read", error);
        take(context, run, sqlite3_column_int(row, 7));
    }
    return code == SQLITE_DONE || refuse(journal, error);
}

/* Each is committed before the run that uses it; one that no run uses does no harm. */
static bool store_names(struct journal *journal, struct error *error)
{
    for (; journal->names.stored < journal->names.syms.len; journal->names.stored++) {
        const char *name = sym_name(journal->names.syms.at[journal->names.stored]);
        CLEANUP(finalize)
        sqlite3_stmt *insert = prepare(journal, "INSERT INTO names VALUES (?, ?, ?)");
        sqlite3_bind_int64(insert, 1, (int64_t)journal->names.stored + 1);
        sqlite3_bind_text(insert, 2, name, -1, SQLITE_STATIC);
        sqlite3_bind_int(insert, 3, name_checksum(name));
        if (!complete(journal, insert, error))
            return false;
    }
    return true;
}

bool journal_append(struct journal *journal, const struct run *run, struct error *error)
{
    struct strbuf *row = &journal->row;
    journal_row_encode(run, &journal->names, row);
    if (!store_names(journal, error))
        return false;
    sqlite3_stmt *insert = journal->insert_run;
    sqlite3_bind_int64(insert, 1, run->id);
    sqlite3_bind_int64(insert, 2, run->timeout_ms);
    sqlite3_bind_int64(insert, 3, run->settle_ms);
    sqlite3_bind_int(insert, 4, run->harness);
    sqlite3_bind_int(insert, 5, run->reason);
    sqlite3_bind_blob64(insert, 6, strbuf_text(row), row->len, SQLITE_STATIC);
    sqlite3_bind_int64(insert, 7, journal_row_checksum(run, strbuf_text(row), row->len));
    bool ok = complete(journal, insert, error);
    sqlite3_reset(insert);
    return ok;
}

bool journal_set_discarded(struct journal *journal, uint32_t id, bool discarded,
                           struct error *error)
{
    CLEANUP(finalize)
    sqlite3_stmt *update = prepare(journal, "UPDATE runs SET discarded = ? WHERE id = ?");
    sqlite3_bind_int(update, 1, discarded);
    sqlite3_bind_int64(update, 2, id);
    return complete(journal, update, error);
}

char *journal_note(struct journal *journal, const char *key)
{
    CLEANUP(finalize) sqlite3_stmt *row = prepare(journal, "SELECT value FROM notes WHERE key = ?");
    sqlite3_bind_text(row, 1, key, -1, SQLITE_STATIC);
    const unsigned char *text =
        sqlite3_step(row) == SQLITE_ROW ? sqlite3_column_text(row, 0) : NULL;
    return text ? xstrdup((const char *)text) : NULL;
}

bool journal_set_note(struct journal *journal, const char *key, const char *value,
                      struct error *error)
{
    const char *sql =
        value ? "REPLACE INTO notes VALUES (?, ?)" : "DELETE FROM notes WHERE key = ?";
    CLEANUP(finalize) sqlite3_stmt *change = prepare(journal, sql);
    sqlite3_bind_text(change, 1, key, -1, SQLITE_STATIC);
    if (value)
        sqlite3_bind_text(change, 2, value, -1, SQLITE_STATIC);
    return complete(journal, change, error);
}

bool journal_clear(struct journal *journal, struct error *error)
{
    if (!execute(journal, "BEGIN; DELETE FROM runs; DELETE FROM names; DELETE FROM notes; COMMIT",
                 error)) {
        sqlite3_exec(journal->db, "ROLLBACK", NULL, NULL, NULL);
        return false;
    }
    journal_row_free_names(&journal->names);
    return true;
}
