#include "learn/probe.h"

enum {
    /* By default the probes cost a part of what the check did, which even a device can afford: a
     * run for so many of its first tests, and for so many of the later ones. */
    TESTS_PER_PROBE = 10,
    TESTS_PER_LATER_PROBE = 16,
    EARLY_TESTS = 500,
    TIMEOUT_PERCENT = 19, /* of the timeouts so far: the probes add less than a fifth */
    FEWEST_PROBES = 6,    /* so that the smallest class gets a loop and a random word */
    MOST_PROBES = 2000,   /* more are left to the further tests */
    /* A small hypothesis has few words worth testing. It gets twice the tests of a bound that is so
     * much higher, and a few more, even if the effort would pay for more than that. */
    EXTRA_BOUND = 3,
    FEWEST_FURTHER_RUNS = 500,
};

/* A generator may spend one of `parts` equal parts of what is left of its stage's budget. With 0
 * parts it gets what the generator before it has left over. */
static const struct probe_row {
    Generator *generate;
    enum probe_stage stage;
    int parts;
    bool capped; /* the budget is no more than the hypothesis is worth */
} rows[] = {
    {probe_own_bound, STAGE_CHECK, .parts = 1},
    {probe_neutral, STAGE_CHECK, .parts = 1},
    {probe_endless_chains, STAGE_CHECK, .parts = 1},

    {probe_rare_transitions, STAGE_PROBES, .parts = 1},
    {probe_suspected_counts, STAGE_PROBES, .parts = 1},
    {probe_waits, STAGE_PROBES, .parts = 0},
    {probe_loops, STAGE_PROBES, .parts = 2},
    {probe_other_counts, STAGE_PROBES, .parts = 3},
    {probe_random, STAGE_PROBES, .parts = 1},
    {probe_stored_runs, STAGE_PROBES, .parts = 0},

    {probe_loops_in_full, STAGE_FURTHER, .parts = 4},
    {probe_other_counts, STAGE_FURTHER, .parts = 0},
    {probe_needed_bound, STAGE_FURTHER, .parts = 1},
    {probe_random, STAGE_FURTHER, .parts = 3, .capped = true},
    {probe_stored_runs, STAGE_FURTHER, .parts = 0},
    {probe_higher_bounds, STAGE_FURTHER, .parts = 1, .capped = true},
    {probe_random, STAGE_FURTHER, .parts = 1, .capped = true},
    {probe_stored_runs, STAGE_FURTHER, .parts = 0},
    {probe_counts_under_choice, STAGE_FURTHER, .parts = 0},
    {probe_missing_callbacks, STAGE_FURTHER, .parts = 0},
};

static int64_t default_probes(const struct prober *prober)
{
    double tests = prober->check.total, early = MIN(tests, EARLY_TESTS);
    double probes = early / TESTS_PER_PROBE + (tests - early) / TESTS_PER_LATER_PROBE;
    return MAX((int64_t)MIN(probes / prober_runs_per_word(prober), MOST_PROBES), FEWEST_PROBES);
}

static void announce(struct prober *prober, enum learner_event_kind kind, int64_t runs)
{
    if (runs)
        prober_notify(prober, (struct learner_event){kind, .total = (double)runs});
}

static void plan_probes(struct prober *prober)
{
    const struct teacher *teacher = prober->teacher;
    struct budget *total = &prober->plan.total;
    total->runs = prober_is_default(prober) ? default_probes(prober) : prober->config->probes;
    /* A number of probes that the user has given is a number of new runs. Otherwise known words
     * count too, so that a learner that starts again does not begin a new budget. */
    prober->only_new = !prober_is_default(prober) && teacher->trust == 1;
    if (!prober->only_new)
        total->timeouts = (int64_t)teacher->tree->timeouts * TIMEOUT_PERCENT / 100;
    announce(prober, LEARNER_PROBING, total->runs);
}

static void plan_further_tests(struct prober *prober)
{
    const struct teacher *teacher = prober->teacher;
    double tests = bound_check_total(prober->mealy, *prober->checked + EXTRA_BOUND);
    prober->plan.worth = (int64_t)MIN(FEWEST_FURTHER_RUNS + 2 * tests, (double)BUDGET_UNLIMITED);
    prober->only_new = true;
    prober->rng = (struct rng){hash_mix(prober->config->seed)};
    prober->ok = teacher->plan(teacher->context, &prober->plan);
    prober_count_spent(prober);
    announce(prober, LEARNER_TESTING, prober->plan.worth);
}

static void begin_stage(struct prober *prober, enum probe_stage stage)
{
    prober->stage = stage;
    prober->spent = (struct budget){0};
    prober->plan = (struct test_plan){.total = {BUDGET_UNLIMITED, BUDGET_UNLIMITED}};
    prober->finder = stage == STAGE_CHECK ? FOUND_BY_CHECK : FOUND_BY_PROBE;
    if (stage == STAGE_PROBES)
        plan_probes(prober);
    else if (stage == STAGE_FURTHER)
        plan_further_tests(prober);
}

static void give_share(struct prober *prober, const struct probe_row *row)
{
    struct budget *total = &prober->plan.total, spent = prober->spent;
    if (row->capped)
        total->runs = MIN(total->runs, prober->plan.worth);
    if (row->parts)
        prober->limit =
            (struct budget){spent.runs + (total->runs - spent.runs) / row->parts,
                            spent.timeouts + (total->timeouts - spent.timeouts) / row->parts};
}

bool probe_hypothesis(struct prober *prober)
{
    prober_init(prober);
    for (const struct probe_row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (row->stage == STAGE_PROBES && prober->config->probed)
            continue;
        if ((row == rows || row->stage != prober->stage) && prober_flush(prober))
            begin_stage(prober, row->stage);
        if (!prober_goes_on(prober))
            break;
        give_share(prober, row);
        row->generate(prober);
    }
    prober_flush(prober);
    prober_free(prober);
    return prober->ok;
}
