#include "learn/probe.h"

#include "learn/probe_counts.h"
#include "learn/probe_loops.h"
#include "learn/probe_random.h"
#include "learn/probe_waits.h"

enum {
    /* The default budget. */
    TESTS_PER_PROBE = 10,
    TESTS_PER_LATER_PROBE = 16,
    EARLY_TESTS = 500, /* of a check, which earn probes at the first rate */
    FEWEST_PROBES = 6,
    MOST_PROBES = 2000,
    TIMEOUT_PERCENT = 19,
    /* How often a transition has to be seen, lest a glitch or a coin pass for the rule. */
    CALLIN_WITNESSES = 2,
    CALLBACK_WITNESSES = 8,
};

static void repeat_rare_transitions(struct prober *prober, const struct bound_check *check)
{
    const struct teacher *teacher = prober->teacher;
    for (size_t i = 0; i < prober->mealy->states * prober->letters->len; i++) {
        uint32_t state = (uint32_t)(i / prober->letters->len);
        Letter letter = (Letter)(i % prober->letters->len);
        Sym answer = prober->mealy->transitions[i].answer;
        uint32_t wanted = CALLIN_WITNESSES + teacher->trust - 1;
        if (letter == prober->letters->wait && answer != SYM_QUIET)
            wanted = CALLBACK_WITNESSES;
        if (check->witnesses[i] >= wanted || !mealy_needs_run(prober->mealy, state, letter) ||
            prober->letters->at[letter].expects || !letters_is_primary(prober->letters, letter))
            continue;
        Word word = prober_word(prober, state, letter);
        unsigned votes = teacher->tree->nodes.at[tree_find(teacher->tree, &word)].votes;
        votes = MIN(votes + wanted - check->witnesses[i], wanted);
        prober_ask(prober, (struct query){&word, RUN_PROBE, .votes = votes});
        VEC_FREE(&word);
    }
}

static int64_t default_runs(const struct bound_check *check)
{
    double early = MIN(check->total, EARLY_TESTS);
    double probes = early / TESTS_PER_PROBE + (check->total - early) / TESTS_PER_LATER_PROBE;
    probes /= check->mealy->letters->chains ? 1 : PROBE_RUNS_UNCHAINED;
    return MAX((int64_t)MIN(probes, MOST_PROBES), FEWEST_PROBES);
}

static void make_probes(struct prober *prober, const struct bound_check *check,
                        const struct probe_config *config)
{
    const struct teacher *teacher = prober->teacher;
    bool by_default = config->count == PROBE_DEFAULT;
    uint32_t laps = check->bound + PROBE_EXTRA_LAPS;
    if (by_default || teacher->trust > 1) {
        prober->total.timeouts = (int64_t)teacher->tree->timeouts * TIMEOUT_PERCENT / 100;
        repeat_rare_transitions(prober, check);
        prober->total.runs += prober->spent.runs;
    } else {
        /* The others count known words too, so that a learner that starts again gets further. */
        prober->only_new = true;
    }
    prober_share(prober, 1);
    probe_counts_suspected(prober, laps, by_default);
    probe_waits(prober, config->callbacks, by_default);
    prober_share(prober, 2);
    probe_loops(prober, laps, false);
    prober_share(prober, 3);
    probe_counts_others(prober, laps);
    prober_share(prober, 1);
    probe_random(prober, 2);
}

bool probe_hypothesis(const struct table *table, const struct bound_check *check,
                      const struct probe_config *config, Word *counterexample)
{
    struct prober prober;
    prober_init(&prober, table, check->mealy, config->seed, counterexample);
    prober.total = (struct budget){
        config->count == PROBE_DEFAULT ? default_runs(check) : config->count, BUDGET_UNLIMITED};
    if (config->count) {
        struct learner_event event = {LEARNER_PROBING, .total = (double)prober.total.runs};
        prober.ok = teacher_notify(table->teacher, event);
    }
    make_probes(&prober, check, config);
    return prober_finish(&prober);
}
