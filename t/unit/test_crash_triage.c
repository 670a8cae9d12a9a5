/* Crash or accident? Seeded sessions against harnesses that exist only as a rule for dying. */
#include "base/rng.h"
#include "pool/blocking.h"
#include "pool/crash_triage.h"
#include "protocol/protocol_state.h"
#include "t/unit/unit.h"

enum {
    CALLINS = 3
};

struct flaws {
    unsigned percent;                      /* the chance to die at a step or a reset */
    unsigned hang_permille;                /* the chance to hang there */
    size_t nth_step, nth_command, nth_run; /* at which of its own a process dies; 0 for none */
    bool crashes;                          /* when the last callin comes directly after the first */
    bool hangs;                            /* it hangs wherever it would die */
    bool buffers;                          /* its replies leave only at the end of a `do` */
    size_t steps_per_command;              /* 0 for all */
};

struct world {
    struct flaws flaws;
    struct rng rng;
    struct signature signature;
    struct fault_stats stats;
    struct protocol_state protocol;
    struct attempt_run run;
    size_t runs; /* of this process */
    SymVec query;
    unsigned faults;
};

static void script(void *data, const struct run_draft *so_far, SymVec *steps)
{
    const struct world *world = data;
    size_t most = world->flaws.steps_per_command ? world->flaws.steps_per_command : SIZE_MAX;
    for (size_t i = so_far->steps.len; i < world->query.len && steps->len < most; i++)
        VEC_PUSH(steps, world->query.at[i]);
}

static bool crashes_at(const struct world *world, size_t step)
{
    const struct callin *callins = world->signature.callins.at;
    return world->flaws.crashes && step > 0 && step < world->query.len &&
           world->query.at[step - 1] == callins[0].name &&
           world->query.at[step] == callins[CALLINS - 1].name;
}

static bool dies_now(struct world *world)
{
    const struct flaws *flaws = &world->flaws;
    const struct protocol_state *protocol = &world->protocol;
    if (rng_below(&world->rng, 100) < flaws->percent)
        return true;
    if (protocol->stage == STAGE_RESET)
        return false;
    size_t ahead = flaws->buffers ? protocol->sent - protocol->answered : 1;
    for (size_t i = 0; i < ahead && world->run.attempt.kind != ATTEMPT_CONTROL; i++)
        if (crashes_at(world, protocol->draft.steps.len + i))
            return true;
    return protocol->work_done.steps + 1 == flaws->nth_step ||
           protocol->work_done.commands + 1 == flaws->nth_command || world->runs == flaws->nth_run;
}

/* Says whether the harness lived through the attempt. */
static bool live_through(struct world *world, struct attempt attempt, struct fault *fault)
{
    struct protocol_state *protocol = &world->protocol;
    attempt_begin(&world->run, protocol, &(struct run_request){.script = script, .data = world},
                  attempt);
    world->runs++;
    while (protocol->stage != STAGE_DONE) {
        bool hangs = rng_below(&world->rng, 1000) < world->flaws.hang_permille;
        if (hangs || dies_now(world)) {
            hangs |= world->flaws.hangs;
            *fault = (struct fault){.kind = hangs ? FAULT_HUNG : FAULT_DIED};
            attempt_locate(&world->run, protocol, fault);
            return false;
        }
        enum message_kind kind =
            protocol_state_due(protocol) == SYM_WAIT ? MESSAGE_QUIET : MESSAGE_OK;
        protocol_state_take(protocol, &(struct message){kind, "", "", false, 0}, 0, NULL);
        if (protocol->stage == STAGE_SETTLE)
            protocol_state_go_on(protocol);
    }
    return true;
}

/* The step that is found to crash, the query's length if none does, or SIZE_MAX for a failure. */
static size_t ask(struct world *world)
{
    struct crash_triage triage = {.stats = &world->stats, .signature = &world->signature};
    struct protocol_state *protocol = &world->protocol;
    size_t result = world->query.len;
    for (enum triage_decision decision = TRIAGE_RETRY; decision == TRIAGE_RETRY;) {
        struct fault fault;
        bool lived = live_through(world, triage.next, &fault);
        fault_stats_observe(&world->stats, &protocol->draft, protocol->work_done);
        if (lived && world->run.whole)
            break;
        if (lived) {
            crash_triage_survived(&triage, world->run.attempt);
            continue;
        }
        decision = crash_triage_fault(&triage, &fault);
        bool is_planted = (fault.kind == FAULT_HUNG) == world->flaws.hangs;
        if (decision != TRIAGE_RETRY)
            result = decision == TRIAGE_PROVED && is_planted ? fault.position - 1 : SIZE_MAX;
        protocol_state_free(protocol);
        world->runs = 0;
    }
    if (result != SIZE_MAX)
        crash_triage_conclude(&triage, result, result < world->query.len);
    world->faults = triage.faults;
    crash_triage_free(&triage);
    return result;
}

static struct world begin(struct flaws flaws, uint64_t seed)
{
    struct world world = {.flaws = flaws, .rng = {seed}};
    for (int i = 0; i < CALLINS; i++)
        signature_add_callin(&world.signature, sym_format("c%d", i), NULL);
    return world;
}

static void end(struct world *world)
{
    signature_free(&world->signature);
    fault_stats_free(&world->stats);
    protocol_state_free(&world->protocol);
    attempt_free(&world->run);
    VEC_FREE(&world->query);
}

/* Returns what ask() should. */
static size_t choose_query(struct world *world, size_t len)
{
    world->query.len = 0;
    for (size_t i = 0; i < len; i++) {
        size_t pick = rng_below(&world->rng, CALLINS + 1);
        VEC_PUSH(&world->query, pick < CALLINS ? world->signature.callins.at[pick].name : SYM_WAIT);
    }
    size_t step = 0;
    while (step < len && !crashes_at(world, step))
        step++;
    return step;
}

static void assert_exact(struct flaws flaws, size_t longest, uint64_t sessions)
{
    for (uint64_t seed = 0; seed < sessions; seed++) {
        struct world world = begin(flaws, seed);
        for (int run = 0; run < 60; run++) {
            size_t expected = choose_query(&world, 1 + rng_below(&world.rng, longest));
            size_t result = ask(&world);
            if (result != expected)
                ck_abort_msg("seed %d, run %d: %zd for %zu after %u faults", (int)seed, run,
                             (ssize_t)result, expected, world.faults);
        }
        end(&world);
    }
}

START_TEST(chance_is_neither_a_crash_nor_a_failure)
{
    assert_exact((struct flaws){.percent = 5}, 30, 200);
    assert_exact((struct flaws){.percent = 10}, 8, 1000);
    assert_exact((struct flaws){.percent = 10}, 30, 100);
    assert_exact((struct flaws){.percent = 10, .steps_per_command = 2}, 12, 200);
    assert_exact((struct flaws){.percent = 3, .hang_permille = 10}, 10, 200);
}
END_TEST

START_TEST(a_crash_is_found_at_its_own_step)
{
    assert_exact((struct flaws){.crashes = true}, 12, 100);
    assert_exact((struct flaws){.crashes = true, .buffers = true}, 12, 100);
    assert_exact((struct flaws){.crashes = true, .steps_per_command = 3}, 12, 100);
    assert_exact((struct flaws){.crashes = true, .percent = 10}, 12, 200);
}
END_TEST

START_TEST(a_callin_that_blocks_is_found_at_its_own_step)
{
    assert_exact((struct flaws){.crashes = true, .hangs = true}, 12, 100);
    assert_exact((struct flaws){.crashes = true, .hangs = true, .steps_per_command = 3}, 12, 100);
    assert_exact((struct flaws){.crashes = true, .hangs = true, .hang_permille = 5}, 12, 200);
    for (size_t n = 2; n < 12; n++)
        assert_exact((struct flaws){.hangs = true, .nth_step = n}, n - 1, 10);
}
END_TEST

START_TEST(a_stack_shortens_the_patience_only_where_a_block_is_proved)
{
    struct blocking blocking = {0};
    Sym take = sym_intern("take");
    ck_assert_uint_eq(blocking_patience(&blocking, take, "park [0x1f]", 30000), 30000);
    blocking_note_proof(&blocking, take, "park [0x1f]");
    blocking_note_proof(&blocking, take, "");
    ck_assert_uint_eq(blocking_patience(&blocking, take, "park [0xa20]", 30000), 3000);
    ck_assert_uint_eq(blocking_patience(&blocking, take, "read [0x1f]", 30000), 30000);
    ck_assert_uint_eq(blocking_patience(&blocking, take, "", 30000), 30000);
    ck_assert_uint_eq(blocking_patience(&blocking, sym_intern("put"), "park [0x1f]", 30000), 30000);
    blocking_note_return(&blocking, take, 400);
    blocking_note_return(&blocking, take, 10);
    ck_assert_uint_eq(blocking_patience(&blocking, take, "park [0x1f]", 30000), 8000);
    blocking_note_return(&blocking, take, 2000);
    ck_assert_uint_eq(blocking_patience(&blocking, take, "park [0x1f]", 30000), 30000);
    blocking_free(&blocking);
}
END_TEST

START_TEST(a_harness_that_wears_out_is_only_restarted)
{
    for (size_t n = 2; n < 12; n++) {
        assert_exact((struct flaws){.nth_step = n}, n - 1, 10);
        assert_exact((struct flaws){.nth_run = n}, 10, 10);
        assert_exact((struct flaws){.nth_command = n, .steps_per_command = 2}, 2 * (n - 1), 10);
    }
}
END_TEST

START_TEST(a_query_that_outlasts_every_process_fails)
{
    for (size_t n = 1; n < 12; n++) {
        struct flaws cases[] = {{.nth_step = n}, {.nth_command = n, .steps_per_command = 2}};
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            struct world world = begin(cases[i], n);
            for (int run = 0; run < 40; run++) {
                size_t len = 1 + rng_below(&world.rng, 2 * n + 2);
                bool fits = i == 0 ? len < n : len <= 2 * (n - 1);
                choose_query(&world, len);
                ck_assert_uint_eq(ask(&world), fits ? len : SIZE_MAX);
            }
            end(&world);
        }
    }
}
END_TEST

START_TEST(a_harness_that_stops_answering_is_no_crash)
{
    struct world world = begin((struct flaws){0}, 1);
    for (int run = 0; run < 100; run++) {
        size_t expected = choose_query(&world, 5);
        ck_assert_uint_eq(ask(&world), expected);
    }
    world.flaws.nth_step = 1;
    protocol_state_free(&world.protocol);
    ck_assert_uint_eq(ask(&world), SIZE_MAX);
    ck_assert_uint_le(world.faults, 6);
    end(&world);
}
END_TEST

UNIT_MAIN("crash_triage", chance_is_neither_a_crash_nor_a_failure, a_crash_is_found_at_its_own_step,
          a_callin_that_blocks_is_found_at_its_own_step,
          a_stack_shortens_the_patience_only_where_a_block_is_proved,
          a_harness_that_wears_out_is_only_restarted, a_query_that_outlasts_every_process_fails,
          a_harness_that_stops_answering_is_no_crash)
