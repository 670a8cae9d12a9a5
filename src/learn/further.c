#include "learn/further.h"

#include "base/caps.h"
#include "learn/planner.h"
#include "learn/probe.h"
#include "learn/probe_counts.h"
#include "learn/probe_loops.h"
#include "learn/probe_random.h"

enum {
    /* A small hypothesis gets twice the tests of a bound that is so much higher, and a few more. */
    EXTRA_BOUND = 3,
    FEWEST_RUNS = 500,
    LONG_EVERY = 8,
    TESTS_PER_TIMEOUT = 2,
};

/* The second count catches a class that goes round in a period which divides the first. */
static void try_loops(struct prober *prober, uint32_t bound)
{
    uint32_t laps = bound + PROBE_EXTRA_LAPS;
    prober_share(prober, 4);
    probe_loops(prober, laps, true);
    probe_loops(prober, 2 * laps + 1, true);
    probe_counts_others(prober, laps);
}

static bool fits(const struct prober *prober, double tests)
{
    const struct budget *total = &prober->total, *spent = &prober->spent;
    double runs = tests * (prober->letters->chains ? 1 : PROBE_RUNS_UNCHAINED);
    return runs <= (double)(total->runs - spent->runs) &&
           runs / TESTS_PER_TIMEOUT <= (double)(total->timeouts - spent->timeouts);
}

static void run_plan(struct prober *prober, struct bound_check *check)
{
    struct planner *planner = planner_new(check, prober->teacher->longest_run);
    Word word = {0};
    prober_share(prober, 1);
    while (prober_has_room(prober) && prober->spent.timeouts <= prober->limit.timeouts &&
           planner_next(planner, &word))
        prober_ask(prober, (struct query){.word = &word, .reason = RUN_CHECK});
    VEC_FREE(&word);
    planner_free(planner);
    prober_flush(prober);
}

/* Says whether the hypothesis passes the bound. It makes no run unless all are likely to fit. As in
 * the first check, only a reading of the tree can pass it. */
static bool try_bound(struct prober *prober, uint32_t bound)
{
    const struct tree *tree = prober->teacher->tree;
    bool passed = false, going = bound <= CAP_BOUND && prober_flush(prober);
    for (uint64_t before = UINT64_MAX; going && prober_goes_on(prober);) {
        struct bound_check check;
        going = bound_check_init(&check, prober->mealy, bound) &&
                fits(prober, MAX(check.total - (double)tree->nodes.len, 0)) &&
                bound_check_read_tree(&check, tree, prober->batch.counterexample);
        passed = going && !check.left;
        going = going && !passed && check.left < before && fits(prober, (double)check.left);
        before = check.left;
        if (going)
            run_plan(prober, &check);
        bound_check_free(&check);
    }
    return passed;
}

/* Each test through a choice is repeated, and may be given up by bad luck. */
static bool has_choices(const struct letters *letters)
{
    VEC_FOREACH (letter, letters)
        if (letter->expects)
            return true;
    return false;
}

/* A word that took several runs, or went through a choice, may have shown something on the side. */
static void read_tree(struct prober *prober)
{
    if (prober->letters->chains || !prober_flush(prober) || !prober_goes_on(prober))
        return;
    struct bound_check check;
    if (bound_check_init(&check, prober->mealy, 1))
        bound_check_read_tree(&check, prober->teacher->tree, prober->batch.counterexample);
    bound_check_free(&check);
}

static void explore(struct prober *prober, uint32_t bound)
{
    prober_share(prober, 3);
    probe_random(prober, LONG_EVERY);
    read_tree(prober);
    while (!has_choices(prober->letters) && fits(prober, 1) && try_bound(prober, bound + 1))
        bound++;
    prober_share(prober, 1);
    probe_random(prober, LONG_EVERY);
    read_tree(prober);
}

bool further_test(const struct table *table, const struct mealy *hypothesis,
                  const struct further_config *config, uint32_t *checked, Word *counterexample)
{
    const struct teacher *teacher = table->teacher;
    struct prober prober;
    prober_init(&prober, table, hypothesis, hash_mix(config->seed), counterexample);
    prober.further = prober.only_new = true;
    if (teacher->count_spent(teacher->context, &prober.spent))
        prober.total = config->budget;
    int64_t runs = prober.total.runs;
    double enough = FEWEST_RUNS + 2 * bound_check_total(hypothesis, *checked + EXTRA_BOUND);
    if (!config->spend_all && enough < (double)runs)
        runs = (int64_t)enough;
    if (runs)
        prober.ok =
            teacher_notify(teacher, (struct learner_event){LEARNER_TESTING, .total = (double)runs});
    try_loops(&prober, *checked);
    if (config->bound_needed > MAX(*checked, 1) && try_bound(&prober, config->bound_needed))
        *checked = config->bound_needed;
    prober.total.runs = MIN(prober.total.runs, runs);
    if (prober.spent.runs < prober.total.runs)
        explore(&prober, *checked);
    return prober_finish(&prober);
}
