#include "base/caps.h"
#include "learn/planner.h"
#include "learn/probe.h"

enum {
    /* The sure bound of a `states` line replaces the purpose's bound where that is affordable: if
     * it takes at most so many times the tests, and so many more. */
    SURE_BOUND_FACTOR = 10,
    SURE_BOUND_TESTS = 1000,
    TESTS_PER_TIMEOUT = 2, /* about half of all runs have a quiet wait */
};

static bool fits(const struct prober *prober, double tests)
{
    double runs = tests * prober_runs_per_word(prober);
    return runs <= (double)(prober->limit.runs - prober->spent.runs) &&
           runs / TESTS_PER_TIMEOUT <= (double)(prober->limit.timeouts - prober->spent.timeouts);
}

/* The further tests show their progress in runs, and so say nothing here. */
static void report(struct prober *prober, enum learner_event_kind kind, double left)
{
    double total = prober->check.total;
    if (prober->stage == STAGE_CHECK)
        prober_notify(prober, (struct learner_event){kind, .done = total - left, .total = total});
}

static void run_plan(struct prober *prober)
{
    struct planner *planner = planner_new(&prober->check, prober->teacher->longest_run);
    AUTO_VEC Word word = {0};
    report(prober, LEARNER_CHECKING, (double)prober->check.left);
    while (prober_has_room(prober) && prober->spent.timeouts <= prober->limit.timeouts &&
           planner_next(planner, &word)) {
        prober_ask(prober, (struct query){.word = &word, .reason = RUN_CHECK});
        report(prober, LEARNER_PROGRESS, (double)prober->check.left);
    }
    planner_free(planner);
}

/* The hypothesis passes only when a reading of the tree alone leaves no test unseen. No run is made
 * unless all are likely to fit the limit. */
static bool passes(struct prober *prober, uint32_t bound)
{
    const struct tree *tree = prober->teacher->tree;
    struct bound_check *check = &prober->check;
    bool is_required = prober->stage == STAGE_CHECK;
    for (uint64_t before = UINT64_MAX; prober_flush(prober); run_plan(prober)) {
        bound_check_free(check);
        if (!bound_check_init(check, prober->mealy, bound)) {
            report(prober, LEARNER_CHECKING, check->total);
            prober->ok &= !is_required;
            return false;
        }
        if (!fits(prober, MAX(check->total - (double)tree->nodes.len, 0)))
            return false;
        if (!bound_check_read_tree(check, tree, prober->counterexample)) {
            if (is_required && before == UINT64_MAX)
                prober->finder = FOUND_IN_TREE;
            return false;
        }
        if (!check->left)
            return true;
        if (!is_required && (check->left >= before || !fits(prober, (double)check->left)))
            return false;
        before = check->left;
    }
    return false;
}

void probe_own_bound(struct prober *prober)
{
    uint32_t bound = prober->config->bound, sure = prober->config->sure_bound;
    if (sure > bound && sure <= CAP_BOUND) {
        double most =
            SURE_BOUND_TESTS + SURE_BOUND_FACTOR * bound_check_total(prober->mealy, bound);
        if (bound_check_total(prober->mealy, sure) <= MIN(most, CAP_TESTS))
            bound = sure;
    }
    *prober->checked = bound;
    passes(prober, bound);
}

void probe_needed_bound(struct prober *prober)
{
    uint32_t bound = prober->plan.bound_needed;
    if (bound > MAX(*prober->checked, 1) && bound <= CAP_BOUND && passes(prober, bound))
        *prober->checked = bound;
}

/* These bounds are only evidence, so that a result does not vary with the effort. They are left
 * out under `choice`, where each test is repeated and may be given up by bad luck. */
void probe_higher_bounds(struct prober *prober)
{
    uint32_t bound = *prober->checked + 1;
    while (!prober_has_choices(prober) && bound <= CAP_BOUND && fits(prober, 1) &&
           passes(prober, bound))
        bound++;
}

/* Under `overlap` the waits for a chain of callbacks do not count towards the bound, but they have
 * to where the hypothesis says that the chain has no end. So that claim gets a test of its own. */
void probe_endless_chains(struct prober *prober)
{
    Letter wait = prober->letters->wait;
    for (uint32_t state = 0; prober->letters->limits_overlap && state < prober->mealy->states;
         state++) {
        if (!mealy_never_rests(prober->mealy, state))
            continue;
        AUTO_VEC Word word = prober_word(prober, state, wait);
        for (int lap = 1; lap < COUNTING_LAPS && word.len < prober->teacher->longest_run; lap++)
            VEC_PUSH(&word, wait);
        prober_ask(prober, (struct query){.word = &word, .reason = RUN_CHECK});
    }
}

/* A word that took several runs, or went through a choice, may have shown something on the side. */
void probe_stored_runs(struct prober *prober)
{
    if (prober->letters->chains || !prober_flush(prober))
        return;
    bound_check_free(&prober->check);
    if (bound_check_init(&prober->check, prober->mealy, 1))
        bound_check_read_tree(&prober->check, prober->teacher->tree, prober->counterexample);
}
