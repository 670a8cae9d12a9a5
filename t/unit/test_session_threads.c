/* A session on its own thread, driven by commands as the screen drives it. */
#include <poll.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "session/control.h"
#include "session/session.h"
#include "t/unit/unit.h"

/* Chance picks onDone or onFail, and only onDone allows `read`. */
static const char model[] = "digraph { callins=\"start read\"; __start0 -> a;"
                            "a -> b [label=\"start?\"]; b -> c [label=\"onDone!\"];"
                            "b -> d [label=\"onFail!\"]; c -> c [label=\"read?\"]; }";
static const char conf[] = "# a comment\nlink model model.dot";

struct desk {
    char folder[32];
    struct session *session;
    struct snapshot *snapshot;
    char *reply;
};

static void put(const struct desk *desk, const char *name, const char *text)
{
    char *path = paths_join(desk->folder, name);
    ck_assert(file_write(path, text, strlen(text), &(struct error){0}));
    free(path);
}

static void assert_conf(const struct desk *desk, const char *added)
{
    char *path = paths_join(desk->folder, "purpose.conf"), *wanted = xasprintf("%s%s", conf, added);
    struct strbuf text = {0};
    ck_assert(file_read(path, 1 << 20, &text, &(struct error){0}));
    ck_assert_str_eq(text.at, wanted);
    strbuf_free(&text);
    free(wanted);
    free(path);
}

static void next_snapshot(struct desk *desk)
{
    struct snapshot *snapshot;
    while (!(snapshot = session_snapshot(desk->session)))
        poll(&(struct pollfd){session_snapshot_fd(desk->session), POLLIN, 0}, 1, -1);
    snapshot_free(desk->snapshot);
    desk->snapshot = snapshot;
}

static void await_phase(struct desk *desk, enum phase phase)
{
    while (desk->snapshot->progress.phase != phase) {
        ck_assert_pstr_eq(desk->snapshot->failure, NULL);
        next_snapshot(desk);
    }
}

/* Says whether the command succeeded. */
static bool command(struct desk *desk, const char *line)
{
    uint64_t serial = session_command(desk->session, line);
    do
        next_snapshot(desk);
    while (!desk->snapshot->replies.len);
    const struct reply *reply = &VEC_LAST(&desk->snapshot->replies);
    ck_assert_uint_eq(reply->serial, serial);
    free(desk->reply);
    desk->reply = xstrdup(reply->text);
    return !reply->failed;
}

static struct desk desk_open_with(const char *dot, struct session_options options)
{
    struct desk desk = {.folder = "/tmp/callstar-test-XXXXXX"};
    ck_assert_ptr_nonnull(mkdtemp(desk.folder));
    put(&desk, "model.dot", dot);
    put(&desk, "purpose.conf", conf);
    struct location location;
    struct error error = {0};
    ck_assert(location_find(&location, desk.folder, &error));
    desk.session = session_open(&location, &options, &error);
    ck_assert_pstr_eq(error.message, NULL);
    location_free(&location);
    session_start(desk.session);
    next_snapshot(&desk);
    return desk;
}

static struct desk desk_open(bool paused)
{
    struct session_options options = session_default_options();
    options.paused = paused;
    options.effort_ms = 0;
    return desk_open_with(model, options);
}

static void desk_close(struct desk *desk)
{
    snapshot_free(desk->snapshot);
    session_close(desk->session);
    file_remove_tree(desk->folder);
    free(desk->reply);
}

/* Only a a b a b is answered, which neither the bound check nor its few probes try. */
static const char handshake[] =
    "digraph { callins=\"a b c\"; __start0 -> s0; s0 -> s1 [label=\"a?\"]; s1 -> s2 [label=\"a?\"];"
    "s2 -> s3 [label=\"b?\"]; s3 -> s4 [label=\"a?\"]; s4 -> s5 [label=\"b?\"];"
    "s5 -> x [label=\"onReady!\"]; {s0 s1 s3} -> x [label=\"b?\"];"
    "{s2 s4 s5 x} -> x [label=\"a?\"]; {s5 x} -> x [label=\"b?\"];"
    "{s0 s1 s2 s3 s4 s5 x} -> x [label=\"c?\"]; }";

START_TEST(tests_go_on_behind_a_typestate_until_they_refute_it_or_a_command_comes)
{
    struct session_options options = session_default_options();
    options.effort_ms = 3600 * 1000;
    struct desk desk = desk_open_with(handshake, options);
    while (!desk.snapshot->learned || desk.snapshot->learned->states.len < 7)
        next_snapshot(&desk);
    ck_assert_int_eq(desk.snapshot->progress.phase, PHASE_TESTING);
    ck_assert_uint_gt(desk.snapshot->progress.total, desk.snapshot->progress.done);
    ck_assert_ptr_nonnull(strstr(VEC_LAST(&desk.snapshot->output), "withdrawn"));
    uint64_t budget = desk.snapshot->progress.total;

    ck_assert(command(&desk, "pause"));
    ck_assert_int_eq(desk.snapshot->progress.phase, PHASE_LEARNED);
    ck_assert(!desk.snapshot->paused);
    ck_assert_uint_eq(desk.snapshot->learned->states.len, 7);
    ck_assert_uint_lt(desk.snapshot->report.runs, budget);
    desk_close(&desk);
}
END_TEST

START_TEST(a_conflict_is_resolved_undone_and_resolved_again)
{
    struct desk desk = desk_open(false);
    await_phase(&desk, PHASE_NEEDS_HELP);
    ck_assert_str_eq(desk.snapshot->report.advice->suggestions.at[0].lines.at[0],
                     "choice onDone onFail");
    uint64_t runs = desk.snapshot->report.runs;

    ck_assert(!command(&desk, "choice onDone onFial"));
    ck_assert_ptr_nonnull(strstr(desk.reply, "did you mean `onFail`"));
    ck_assert(command(&desk, "preview ignore read"));
    ck_assert_int_eq(desk.snapshot->progress.phase, PHASE_NEEDS_HELP);
    assert_conf(&desk, "");

    ck_assert(command(&desk, "merge onDone onFail as onEnd"));
    ck_assert(desk.snapshot->paused);
    assert_conf(&desk, "\nmerge onDone onFail as onEnd\n");
    ck_assert(command(&desk, "undo"));
    ck_assert_uint_eq(desk.snapshot->refinements.len, 0);
    ck_assert_uint_eq(desk.snapshot->report.runs, runs);
    assert_conf(&desk, "");

    ck_assert(command(&desk, "resume"));
    await_phase(&desk, PHASE_NEEDS_HELP);
    ck_assert(command(&desk, "accept"));
    ck_assert(command(&desk, "resume"));
    await_phase(&desk, PHASE_LEARNED);
    ck_assert_uint_eq(desk.snapshot->learned->states.len, 4);
    ck_assert_ptr_nonnull(desk.snapshot->refinements.at[0].why);
    assert_conf(&desk, "\nchoice onDone onFail\n");
    desk_close(&desk);
}
END_TEST

START_TEST(a_step_makes_one_run_and_a_query_works_while_paused)
{
    struct desk desk = desk_open(true);
    await_phase(&desk, PHASE_FILLING);
    for (size_t runs = 1; runs <= 2; runs++) {
        ck_assert(command(&desk, "step"));
        while (desk.snapshot->run_count < runs || !desk.snapshot->paused)
            next_snapshot(&desk);
        ck_assert_uint_eq(desk.snapshot->run_count, runs);
    }
    ck_assert(command(&desk, "query start start"));
    ck_assert_uint_eq(desk.snapshot->run_count, 3);
    ck_assert_int_eq(session_run_at(desk.session, 2)->steps[1].answer, SYM_ERR);
    ck_assert(desk.snapshot->paused);
    ck_assert(command(&desk, "runs start start"));
    ck_assert_ptr_nonnull(strstr(desk.reply, "   3 "));
    ck_assert(!command(&desk, "query strat"));
    desk_close(&desk);
}
END_TEST

START_TEST(a_users_counterexample_teaches_what_the_bound_missed)
{
    struct desk desk = desk_open(true);
    await_phase(&desk, PHASE_FILLING);
    struct strbuf deep = {0};
    strbuf_add(&deep, "digraph { callins=\"go\"; __start0 -> 0;");
    for (int i = 0; i < 70; i++)
        strbuf_addf(&deep, "%d -> %d [label=\"go?\"];", i, i + 1);
    strbuf_add(&deep, "}");
    put(&desk, "model.dot", deep.at);
    ck_assert(command(&desk, "reload"));
    ck_assert(command(&desk, "resume"));
    await_phase(&desk, PHASE_LEARNED);
    ck_assert_uint_eq(desk.snapshot->learned->states.len, 1);

    strbuf_truncate(&deep, 0);
    strbuf_add(&deep, "counterexample");
    for (int i = 0; i <= 70; i++)
        strbuf_add(&deep, " go");
    ck_assert(command(&desk, deep.at));
    await_phase(&desk, PHASE_LEARNED);
    ck_assert_uint_eq(desk.snapshot->learned->states.len, 71);
    ck_assert_int_eq(desk.snapshot->counterexamples.at[0]->source, SOURCE_USER);
    strbuf_free(&deep);
    desk_close(&desk);
}
END_TEST

START_TEST(only_rounds_that_get_nowhere_fail_a_session)
{
    struct control control = {0};
    struct rounds rounds = {0};
    for (uint64_t round = 0; round < 10000; round++)
        ck_assert(control_gets_on(&control, &rounds, round / 10));
    size_t in_vain = 0;
    while (in_vain < 1000 && control_gets_on(&control, &rounds, 0))
        in_vain++;
    ck_assert_int_eq(control.stop, STOP_FAILED);
    ck_assert_int_eq(control.error.status, STATUS_LIMIT);
    error_clear(&control.error);
}
END_TEST

UNIT_MAIN("session", only_rounds_that_get_nowhere_fail_a_session,
          tests_go_on_behind_a_typestate_until_they_refute_it_or_a_command_comes,
          a_conflict_is_resolved_undone_and_resolved_again,
          a_step_makes_one_run_and_a_query_works_while_paused,
          a_users_counterexample_teaches_what_the_bound_missed)
