/* The pool against real processes. Each harness is one shell script, with a fault planted in it. */
#include <string.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/wakeup.h"
#include "base/words.h"
#include "pool/pool.h"
#include "t/unit/unit.h"

enum {
    MOST_LINKS = 3,
    LONG_MS = 200000, /* a patience that no test outlasts */
};

/* A timer: `start` once, and a wait then gives `ring`. The hooks come before each answer. */
static const char timer[] =
    "on_start() { :; }; on_reset() { :; }; on_step() { :; }\n"
    "callins='start poke'; steps=0; runs=0; echo >>starts; eval \"$1\"\n"
    "while read -r command timeout words; do case $command in\n"
    "hello) on_start; echo hello 1; for c in $callins; do echo callin $c; done; echo ready "
    "$keys;;\n"
    "reset|run|do) [ $command = do ] || { runs=$((runs+1)); on_reset; state=new; echo ok; }\n"
    "for step in $words; do steps=$((steps+1)); on_step; case $step/$state in\n"
    "  start/new) state=set; echo ok;;\n"
    "  start/*) echo err twice; [ -n \"$go_on\" ] || break;;\n"
    "  wait/set) state=rung; echo callback ring at=7 @ms=3;;\n"
    "  wait/*) echo quiet;;\n"
    "  *) echo ok;; esac; done;;\n"
    "bye) exit;; esac; done\n";

static struct {
    char folder[64];
    struct link_spec links[MOST_LINKS];
    size_t link_count;
    struct pool *pool;
    struct error error;
    struct strbuf answers, faults;
    size_t output_lines;
    struct run_request request;
    uint16_t harness;
} rig;

static void add_link(const char *line)
{
    if (!rig.folder[0]) {
        strcpy(rig.folder, "/tmp/callstar-pool-XXXXXX"); /* NOLINT */
        ck_assert_ptr_nonnull(mkdtemp(rig.folder));
    }
    struct link_spec *link = &rig.links[rig.link_count++];
    *link = (struct link_spec){.where = "purpose.conf:1", .folder = rig.folder};
    ck_assert(words_split(line, &link->words, &rig.error));
}

static void add_timer(const char *hooks)
{
    add_link("exec sh -c");
    StrVec *words = &rig.links[rig.link_count - 1].words;
    strvec_push(words, timer);
    strvec_push(words, "timer");
    strvec_push(words, hooks);
}

static void on_output(void *context, size_t harness, const char *line)
{
    (void)context, (void)harness, (void)line;
    rig.output_lines++;
}

static void on_fault(void *context, const char *sentence)
{
    (void)context;
    strbuf_join(&rig.faults, "\n", sentence);
}

/* One `do` with the words of `data`. */
static void script(void *data, const struct run_draft *so_far, SymVec *steps)
{
    for (const char *at = data; !so_far->steps.len && *at; at += strspn(at, " ")) {
        size_t len = strcspn(at, " ");
        VEC_PUSH(steps, sym_intern_n(at, len));
        at += len;
    }
}

static bool open_pool(size_t jobs)
{
    struct pool_config config = {rig.links, rig.link_count, jobs,     LONG_MS,
                                 {0},       on_output,      on_fault, NULL};
    rig.request = (struct run_request){
        .script = script, .timeout_ms = 10, .patience_ms = LONG_MS, .harness = POOL_ANY_HARNESS};
    rig.pool = pool_open(&config, &rig.error);
    return rig.pool != NULL;
}

static void open_timer(const char *hooks)
{
    add_timer(hooks);
    ck_assert_msg(open_pool(1), "%s", rig.error.message);
}

static void close_pool(void)
{
    pool_close(rig.pool);
    for (size_t i = 0; i < rig.link_count; i++)
        strvec_free(&rig.links[i].words);
    error_clear(&rig.error);
    strbuf_free(&rig.answers);
    strbuf_free(&rig.faults);
    file_remove_tree(rig.folder);
    memset(&rig, 0, sizeof rig);
}

static void submit(const char *query)
{
    rig.request.data = (void *)query;
    pool_submit(rig.pool, &rig.request);
}

/* The next run's answers with their details, or the message of a failure. */
static const char *receive(void)
{
    void *data;
    struct run *run;
    enum pool_event event;
    while ((event = pool_wait(rig.pool, -1, POOL_NEVER, &data, &run, &rig.error)) == POOL_READY)
        continue;
    if (event == POOL_FAILED)
        return rig.error.message;
    strbuf_truncate(&rig.answers, 0);
    for (size_t i = 0; i < run->len; i++) {
        strbuf_join(&rig.answers, " ", sym_name(run->steps[i].answer));
        if (*run_detail(run, i))
            strbuf_addf(&rig.answers, "(%s)", run_detail(run, i));
    }
    rig.harness = run->harness;
    free(run);
    return strbuf_text(&rig.answers);
}

static const char *ask(const char *query)
{
    submit(query);
    return receive();
}

static size_t starts(void)
{
    struct strbuf bytes = {0};
    char *path = paths_join(rig.folder, "starts");
    ck_assert(file_read(path, SIZE_MAX / 2, &bytes, &rig.error));
    size_t count = bytes.len;
    strbuf_free(&bytes);
    free(path);
    return count;
}

static void assert_has(const char *text, const char *part)
{
    ck_assert_msg(strstr(text, part), "no `%s` in: %s", part, text);
}

START_TEST(a_run_has_its_answers_and_details)
{
    open_timer("");
    ck_assert_uint_eq(pool_signature(rig.pool)->callins.len, 2);
    ck_assert(pool_has_room(rig.pool));
    submit("start wait wait start poke");
    ck_assert(!pool_has_room(rig.pool));
    submit("wait");
    ck_assert_str_eq(receive(), "ok ring(at=7) quiet err(twice)");
    ck_assert_str_eq(receive(), "quiet");
    ck_assert_uint_eq(starts(), 1);
    close_pool();
}
END_TEST

/* The words of `data` with a `|` between two `do` lines, of which the second follows an `err`. */
static void script_past_err(void *data, const struct run_draft *so_far, SymVec *steps)
{
    AUTO_FREE char *first = xstrndup(data, strcspn(data, "|"));
    if (!so_far->steps.len)
        script(first, so_far, steps);
    else if (VEC_LAST(&so_far->steps).answer == SYM_ERR)
        script(strchr(data, '|') + 1, &(struct run_draft){0}, steps);
}

START_TEST(a_run_goes_on_after_an_err_only_if_asked)
{
    open_timer("");
    rig.request.script = script_past_err;
    ck_assert_str_eq(ask("start start poke|wait"), "ok err(twice)");
    rig.request.continues_after_err = true;
    ck_assert_str_eq(ask("start start poke|wait"), "ok err(twice) ring(at=7)");
    ck_assert_ptr_null(pool_last_fault(rig.pool));
    close_pool();
}
END_TEST

START_TEST(a_harness_gets_the_clock_and_has_to_confirm_it)
{
    static const char confirms[] = "exec sh -c 'echo hello 1; echo callin elapse;"
                                   "echo ready @order=1 ${CALLSTAR_CLOCK+@clock=$CALLSTAR_CLOCK};"
                                   "cat >/dev/null'";
    setenv("CALLSTAR_CLOCK", "inherited", 1);
    Sym clocks[] = {sym_intern("250"), SYM_NONE};
    for (size_t i = 0; i < COUNT_OF(clocks); i++) {
        add_link(confirms);
        rig.links[0].clock = clocks[i];
        ck_assert_msg(open_pool(1), "%s", rig.error.message);
        ck_assert_uint_eq(pool_signature(rig.pool)->clock, clocks[i]);
        ck_assert(pool_signature(rig.pool)->tells_order);
        close_pool();
    }
    add_timer("");
    rig.links[0].clock = sym_intern("next");
    ck_assert(!open_pool(2));
    assert_has(rig.error.message, "purpose.conf:1: the harness has no virtual clock");
    ck_assert_int_eq(rig.error.status, STATUS_USAGE);
    close_pool();
}
END_TEST

START_TEST(a_time_or_the_wake_descriptor_ends_a_sleep)
{
    open_timer("on_step() { sleep 200; }");
    submit("poke");
    struct wakeup wake;
    ck_assert(wakeup_open(&wake));
    void *data;
    struct run *run;
    int64_t until = duration_now_ms() + 5;
    ck_assert_int_eq(pool_wait(rig.pool, wake.fd, until, &data, &run, &rig.error), POOL_WOKEN);
    ck_assert_int_ge(duration_now_ms(), until);
    wakeup_signal(&wake);
    ck_assert_int_eq(pool_wait(rig.pool, wake.fd, POOL_NEVER, &data, &run, &rig.error), POOL_WOKEN);
    wakeup_close(&wake);
    close_pool();
}
END_TEST

START_TEST(a_wakeup_offers_no_room_before_the_finished_run_is_handed_back)
{
    open_timer("");
    submit("poke");
    struct wakeup wake;
    ck_assert(wakeup_open(&wake));
    wakeup_signal(&wake);
    void *data;
    struct run *run = NULL;
    while (pool_wait(rig.pool, wake.fd, POOL_NEVER, &data, &run, &rig.error) != POOL_RUN)
        ck_assert(!pool_has_room(rig.pool));
    free(run);
    wakeup_close(&wake);
    close_pool();
}
END_TEST

START_TEST(settle_pauses_after_the_reset)
{
    open_timer("");
    rig.request.settle_ms = 80;
    double before = duration_now();
    ck_assert_str_eq(ask("poke"), "ok");
    ck_assert(duration_now() - before >= 0.08);
    close_pool();
}
END_TEST

/* Each waits for the others, so the runs end only if all three are out at once. */
START_TEST(jobs_run_at_the_same_time)
{
    add_timer("on_step() { : >in.$$; until [ $(ls in.* | wc -l) = 3 ]; do sleep .01; done; }");
    ck_assert(open_pool(3));
    for (int i = 0; i < 3; i++)
        submit("poke");
    for (int i = 0; i < 3; i++)
        ck_assert_str_eq(receive(), "ok");
    ck_assert_uint_eq(pool_stats(rig.pool).harnesses, 3);
    close_pool();
}
END_TEST

START_TEST(a_straggler_holds_up_nobody)
{
    add_timer("on_step() { : >stuck; sleep 200; }");
    add_timer("on_start() { until [ -e stuck ]; do sleep .01; done; }");
    ck_assert(open_pool(1));
    for (int i = 0; i < 3; i++) {
        ck_assert_str_eq(ask("start wait"), "ok ring(at=7)");
        ck_assert_uint_eq(rig.harness, 1);
    }
    close_pool();
}
END_TEST

START_TEST(a_broken_link_is_no_crash_and_no_failure)
{
    add_timer("on_step() { [ $step = start ] || return; : >died; exit 1; }");
    add_timer("on_start() { until [ -e died ]; do sleep .01; done; }");
    add_link("exec ./absent");
    ck_assert(open_pool(1));
    for (int i = 0; i < 10; i++)
        ck_assert_str_eq(ask("poke start"), "ok ok");
    assert_has(rig.faults.at, "cannot start ./absent");
    close_pool();
}
END_TEST

START_TEST(greetings_must_agree)
{
    add_timer("on_step() { : >busy; sleep 200; }");
    add_timer("callins=start; on_start() { until [ -e busy ]; do sleep .01; done; }");
    ck_assert(open_pool(1));
    assert_has(ask("poke"), "lacks the callin poke");
    ck_assert_int_eq(rig.error.status, STATUS_LINK);
    close_pool();
}
END_TEST

START_TEST(a_crash_at_one_step_is_an_err)
{
    open_timer("on_step() { [ $step/$state != poke/rung ] || exit 9; }");
    ck_assert_str_eq(ask("start wait poke wait"),
                     "ok ring(at=7) err(@crash the harness exited with status 9)");
    ck_assert_str_eq(ask("poke start poke"), "ok ok ok");
    assert_has(rig.faults.at, "`start wait poke` crashes");
    close_pool();

    open_timer("on_step() { [ $step != start ] || { sleep 200 & exit 3; }; }");
    ck_assert_str_eq(ask("start"), "err(@crash the harness exited with status 3)");
    close_pool();
}
END_TEST

START_TEST(buffered_replies_do_not_move_a_crash)
{
    open_timer(
        "echo() { held=\"$held$*\n\"; }; on_step() { [ $step/$state != poke/rung ] || exit 9; }\n"
        "read() { printf %s \"$held\"; held=; command read \"$@\"; }");
    ck_assert_str_eq(ask("poke start wait poke wait"),
                     "ok ok ring(at=7) err(@crash the harness exited with status 9)");
    close_pool();
}
END_TEST

START_TEST(an_occasional_fault_costs_only_a_restart)
{
    static const char *const hooks[] = {
        "on_step() { [ $steps -lt 6 ] || exit 1; }",
        "on_step() { [ $runs -lt 2 ] || kill -9 $$; }",
        "on_reset() { [ $runs -lt 3 ] || exit 1; }",
        "on_step() { [ $steps -lt 7 ] || echo fail tired; }",
        "on_step() { [ $steps -lt 7 ] || echo debugging; }",
        "on_step() { [ $steps -lt 7 ] || { printf 'callback ri'; exit; }; }",
    };
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        open_timer(hooks[i]);
        for (int run = 0; run < 6; run++)
            ck_assert_str_eq(ask("poke start wait wait"), "ok ok ring(at=7) quiet");
        ck_assert_uint_ge(pool_stats(rig.pool).restarts, 2);
        close_pool();
    }
}
END_TEST

START_TEST(a_lasting_fault_ends_within_a_few_tries)
{
    static const char *const cases[][2] = {
        {"on_step() { exit 1; }", "exited with status 1"},
        {"on_reset() { exit 1; }", "in a reset"},
        {"on_step() { [ $steps -lt 3 ] || exit 1; }", "exited with status 1"},
        {"on_step() { [ $step != wait ] || exit 1; }", "even at a lone wait"},
        {"on_step() { [ $step != start ] || echo fail no%20luck; }", "`fail no luck`, at step 2"},
        {"on_step() { echo hm; }", "`hm`, which is no line of the protocol"},
        {"on_step() { echo callback early; }", "in reply to a callin"},
        {"on_step() { [ $step != wait ] || echo callback quiet; }", "named a callback `quiet`"},
        {"on_step() { yes | tr -d '\\n'; }", "longer than the limit"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *hooks = xasprintf("echo last words >&2; %s", cases[i][0]);
        open_timer(hooks);
        const char *message = ask("poke start wait");
        assert_has(message, cases[i][1]);
        assert_has(message, "query: poke start wait");
        assert_has(message, "last words");
        ck_assert_int_eq(rig.error.status, STATUS_LINK);
        ck_assert_msg(starts() <= 10, "%zu starts with %s", starts(), hooks);
        free(hooks);
        close_pool();
    }
}
END_TEST

START_TEST(a_harness_that_wears_out_says_how_long_a_run_may_be)
{
    open_timer("on_step() { [ $steps -lt 4 ] || exit 1; }");
    ck_assert_uint_eq(pool_stats(rig.pool).most_steps, 0);
    assert_has(ask("poke poke poke poke poke"), "more than 3 steps");
    ck_assert_uint_eq(pool_stats(rig.pool).most_steps, 3);
    ck_assert_str_eq(ask("poke poke poke"), "ok ok ok");
    close_pool();
}
END_TEST

START_TEST(a_flood_does_not_hide_a_hang)
{
    static const char *const hooks[] = {"on_reset() { yes log more; }", "on_reset() { yes >&2; }"};
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        double before = duration_now();
        open_timer(hooks[i]);
        rig.request.patience_ms = 100;
        assert_has(ask("poke"), "hung for longer than its patience of 100ms");
        ck_assert_int_eq(pool_last_fault(rig.pool)->kind, FAULT_HUNG);
        ck_assert_uint_le(starts(), 4);
        ck_assert((double)rig.output_lines <= 1000 * (duration_now() - before + 1));
        close_pool();
    }
}
END_TEST

START_TEST(a_hang_in_a_teardown_names_the_run_before)
{
    open_timer("keys=@run=1; on_reset() { [ \"$state\" != rung ] ||"
               "{ echo log @stack=close; sleep 100; }; }");
    rig.request.may_batch = true;
    ck_assert_str_eq(ask("start wait"), "ok ring(at=7)");
    rig.request.patience_ms = 500;
    ck_assert_str_eq(ask("poke"), "ok");
    assert_has(rig.faults.at, "patience of 500ms, in the reset after `start wait`");
    close_pool();
}
END_TEST

START_TEST(a_reply_after_an_err_is_refused)
{
    open_timer("go_on=1; echo() { held=\"$held$*\n\"; }\n"
               "read() { printf %s \"$held\"; held=; command read \"$@\"; }");
    assert_has(ask("start start poke"), "when no reply was due");
    close_pool();
}
END_TEST

/* Hooks for a timer that takes `run`, holds its replies to the end of one, and logs its commands.
 */
#define BATCHING                                                             \
    "keys=@run=1; echo() { if [ $command = run ]; then held=\"$held$*\n\"; " \
    "else command echo \"$@\"; fi; }\n"                                      \
    "read() { printf %s \"$held\"; held=; command read \"$@\" && "           \
    "printf '%s ' $command >>commands; }\n"

static void open_batching(const char *hooks)
{
    open_timer(hooks);
    rig.request.may_batch = true;
    ck_assert_str_eq(ask("poke"), "ok");
}

static void submit_fixed(const char *query)
{
    CLEANUP(strvec_free) StrVec steps = {0};
    ck_assert(words_split(query, &steps, &rig.error));
    rig.request.fixed_len = steps.len;
    submit(query);
}

static void assert_commands(const char *expected)
{
    CLEANUP(strbuf_free) struct strbuf commands = {0};
    AUTO_FREE char *path = paths_join(rig.folder, "commands");
    ck_assert(file_read(path, SIZE_MAX / 2, &commands, &rig.error));
    ck_assert_str_eq(commands.at, expected);
}

START_TEST(a_run_is_one_command_and_can_be_continued)
{
    open_batching(BATCHING);
    rig.request.script = script_past_err;
    rig.request.continues_after_err = true;
    submit("start start|wait");
    ck_assert(!pool_has_room(rig.pool));
    ck_assert_str_eq(receive(), "ok err(twice) ring(at=7)");
    rig.request.settle_ms = 1;
    ck_assert_str_eq(ask("poke"), "ok");
    assert_commands("hello run run do reset do ");
    close_pool();
}
END_TEST

START_TEST(an_old_harness_keeps_the_old_exchange)
{
    open_batching(BATCHING "keys=");
    submit_fixed("start wait");
    ck_assert(!pool_has_room(rig.pool));
    ck_assert_str_eq(receive(), "ok ring(at=7)");
    assert_commands("hello reset do reset do ");
    close_pool();
}
END_TEST

/* The harness answers the second run only once it has been sent the third. */
START_TEST(one_run_is_sent_ahead_and_they_come_back_in_order)
{
    open_batching(BATCHING "on_reset() { [ $runs != 2 ] || { command read -r next; "
                           "command echo $next >next; }; }\n"
                           "read() { printf %s \"$held\"; held=; if [ -e next ]; then "
                           "command read \"$@\" <next; rm next; else command read \"$@\"; fi; }");
    submit_fixed("start start poke");
    ck_assert(pool_has_room(rig.pool));
    submit_fixed("start wait");
    ck_assert(!pool_has_room(rig.pool));
    ck_assert_str_eq(receive(), "ok err(twice)");
    for (int i = 0; i < 100; i++) {
        ck_assert(pool_has_room(rig.pool));
        submit_fixed(i % 2 ? "start wait" : "wait");
        ck_assert(!pool_has_room(rig.pool));
        ck_assert_str_eq(receive(), i % 2 ? "quiet" : "ok ring(at=7)");
    }
    ck_assert_str_eq(receive(), "ok ring(at=7)");
    ck_assert_uint_eq(starts(), 1);
    close_pool();
}
END_TEST

START_TEST(a_fault_among_held_replies_is_pinned_to_its_run_and_step)
{
    static const char *const cases[][2] = {
        {BATCHING "on_step() { [ $step/$state != poke/set ] || exit 9; }", "ok err(@crash"},
        {BATCHING "on_step() { [ $step/$state != poke/set ] || sleep 100; }", "ok err(@blocks"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_batching(cases[i][0]);
        submit_fixed("start wait");
        rig.request.patience_ms = i ? 300 : LONG_MS;
        submit_fixed("start poke wait");
        rig.request.patience_ms = LONG_MS;
        ck_assert_str_eq(receive(), "ok ring(at=7)");
        ck_assert(pool_has_room(rig.pool));
        submit_fixed("poke wait");
        assert_has(receive(), cases[i][1]);
        ck_assert_str_eq(receive(), "ok quiet");
        assert_has(rig.faults.at, "`start poke` ");
        ck_assert_ptr_null(strstr(rig.faults.at, "reset"));
        ck_assert_ptr_null(pool_take_death(rig.pool));
        close_pool();
    }
}
END_TEST

START_TEST(a_fault_that_held_replies_hide_names_both_runs)
{
    open_batching(BATCHING "on_reset() { [ \"$state\" != set ] || exit 9; }");
    ck_assert_str_eq(ask("start"), "ok");
    ck_assert_str_eq(ask("wait start"), "quiet ok");
    assert_has(rig.faults.at, "status 9, in `wait start` or in the reset after `start`;");
    ck_assert_str_eq(ask("poke"), "ok");
    assert_has(rig.faults.at, "status 9, in the reset after `wait start`;");
    close_pool();
}
END_TEST

START_TEST(a_pool_that_lost_its_harness_can_try_again)
{
    open_timer("[ ! -e off ] || exit 7; on_step() { [ -e once ] || { touch once off; exit; }; }");
    assert_has(ask("poke"), "exited with status 7");
    char *off = paths_join(rig.folder, "off");
    unlink(off);
    free(off);
    ck_assert(pool_has_room(rig.pool));
    ck_assert_str_eq(ask("poke"), "ok");
    close_pool();
}
END_TEST

START_TEST(a_bad_link_says_where_and_why)
{
    static const struct {
        const char *line, *part;
        enum status status;
    } cases[] = {
        {"exce ./harness", "did you mean `exec`?", STATUS_USAGE},
        {"carrier-pigeon", "the kinds are exec, tcp", STATUS_USAGE},
        {"exec", "link exec COMMAND", STATUS_USAGE},
        {"tcp localhost", "HOST:PORT", STATUS_USAGE},
        {"tcp localhost:70000", "HOST:PORT", STATUS_USAGE},
        {"model", "link model FILE.dot", STATUS_USAGE},
        {"model absent.dot", "absent.dot", STATUS_USAGE},
        {"exec ./absent", "relative to the purpose's folder", STATUS_LINK},
        {"exec sh -c 'echo no library >&2; exit 3'", "no library", STATUS_LINK},
        {"exec sh -c 'echo hello 2; cat'", "version 2", STATUS_LINK},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        add_link(cases[i].line);
        ck_assert(!open_pool(2));
        assert_has(rig.error.message, "purpose.conf:1: ");
        assert_has(rig.error.message, cases[i].part);
        ck_assert_int_eq(rig.error.status, cases[i].status);
        close_pool();
    }
}
END_TEST

START_TEST(a_model_is_simulated)
{
    static const char model[] = "digraph { __start0 -> a; a -> b [label=\"go?\"];"
                                "b -> a [label=\"heads!\"]; b -> c [label=\"tails!\"];"
                                "c -> a [label=wait]; c -> c [label=\"peek? no%\"] }";
    add_link("model coin.dot");
    char *path = paths_join(rig.folder, "coin.dot");
    ck_assert(file_write(path, model, strlen(model), &rig.error));
    free(path);
    ck_assert_msg(open_pool(1), "%s", rig.error.message);
    ck_assert_str_eq(pool_signature(rig.pool)->system, "a simulation of coin.dot");
    int heads = 0;
    for (int i = 0; i < 200; i++) {
        const char *answers = ask("wait go wait peek wait go");
        if (strstr(answers, "heads"))
            heads++;
        else
            ck_assert_str_eq(answers, "quiet ok tails ok(@result=no%25) quiet ok");
    }
    ck_assert(heads > 70 && heads < 130);
    close_pool();
}
END_TEST

START_TEST(a_model_can_share_a_pool_with_a_process)
{
    static const char model[] = "digraph { __start0 -> a; a -> b [label=\"start?\"];"
                                "b -> b [label=\"poke?\"]; b -> a [label=\"ring!\"] }";
    add_link("model timer.dot");
    add_timer("");
    char *path = paths_join(rig.folder, "timer.dot");
    ck_assert(file_write(path, model, strlen(model), &rig.error));
    free(path);
    ck_assert_msg(open_pool(2), "%s", rig.error.message);
    rig.request.harness = 0;
    ck_assert_str_eq(ask("start poke wait"), "ok ok ring");
    ck_assert_uint_eq(rig.harness, 0);
    close_pool();
}
END_TEST

UNIT_MAIN("pool", a_run_has_its_answers_and_details, a_run_goes_on_after_an_err_only_if_asked,
          a_harness_gets_the_clock_and_has_to_confirm_it,
          a_time_or_the_wake_descriptor_ends_a_sleep,
          a_wakeup_offers_no_room_before_the_finished_run_is_handed_back,
          settle_pauses_after_the_reset, jobs_run_at_the_same_time, a_straggler_holds_up_nobody,
          a_broken_link_is_no_crash_and_no_failure, greetings_must_agree,
          a_crash_at_one_step_is_an_err, buffered_replies_do_not_move_a_crash,
          an_occasional_fault_costs_only_a_restart, a_lasting_fault_ends_within_a_few_tries,
          a_harness_that_wears_out_says_how_long_a_run_may_be, a_flood_does_not_hide_a_hang,
          a_hang_in_a_teardown_names_the_run_before, a_reply_after_an_err_is_refused,
          a_run_is_one_command_and_can_be_continued, an_old_harness_keeps_the_old_exchange,
          one_run_is_sent_ahead_and_they_come_back_in_order,
          a_fault_among_held_replies_is_pinned_to_its_run_and_step,
          a_fault_that_held_replies_hide_names_both_runs,
          a_pool_that_lost_its_harness_can_try_again, a_bad_link_says_where_and_why,
          a_model_is_simulated, a_model_can_share_a_pool_with_a_process)
