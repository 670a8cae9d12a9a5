#include "pool/fault_stats.h"

#include <math.h>

enum count_kind {
    ANSWERS,
    ACCIDENTS,
    HANGS,
};

struct thresholds {
    double prior_steps; /* before any evidence, one step in so many is taken to fail */
    double chance;      /* of a wrong decision */
    unsigned least_repeats, least_tries; /* at one position, and anywhere in a run */
};

/* A hang costs the whole patience, so less certainty has to do for it. */
static const struct thresholds FOR_FAULTS = {10, 2e-6, 4, 20}, FOR_HANGS = {100, 1e-4, 3, 5};

/* The formulas grow without bound as the rate of accidents nears 1, but a session has to end. */
enum {
    MOST_REPEATS = 40,
    MOST_TRIES = 3000,
};

/* A harness that fails at a greater share of its steps is broken rather than flaky. */
static const double MOST_OWN_RATE = 0.15;
/* Over a long run, a small error in the rate is a large one in the chance to get through. */
static const double RATE_MARGIN = 1.5;

static uint32_t counted(const struct fault_stats *stats, enum count_kind count_kind, Sym input)
{
    return hash_get(&stats->by_input, hash_pair(count_kind, input));
}

static void count(struct fault_stats *stats, enum count_kind count_kind, Sym input)
{
    hash_put(&stats->by_input, hash_pair(count_kind, input), counted(stats, count_kind, input) + 1);
}

void fault_stats_observe(struct fault_stats *stats, const struct run_draft *draft,
                         struct work_done work_done)
{
    stats->most_work.steps = MAX(stats->most_work.steps, work_done.steps);
    stats->most_work.commands = MAX(stats->most_work.commands, work_done.commands);
    if (draft->steps.len)
        count(stats, ANSWERS, SYM_NONE);
    VEC_FOREACH (step, &draft->steps) {
        count(stats, ANSWERS, step->input);
        stats->wait_answered |= step->input == SYM_WAIT;
        stats->callin_answered |= step->input != SYM_WAIT;
    }
    if (draft->steps.len && draft->steps.at[0].input != SYM_WAIT)
        stats->safe_callin = draft->steps.at[0].input;
}

void fault_stats_count_accident(struct fault_stats *stats, Sym input, bool hang)
{
    count(stats, hang ? HANGS : ACCIDENTS, input);
    stats->steps++;
    stats->accidents += !hang;
    stats->hangs += hang;
}

static double rate(const struct fault_stats *stats, bool hang)
{
    double faults = (double)(hang ? stats->hangs : stats->accidents);
    return (faults + 1) / ((double)stats->steps + (hang ? FOR_HANGS : FOR_FAULTS).prior_steps);
}

/* How often something of this chance has to happen in a row to be no accident. */
static unsigned enough(const struct fault_stats *stats, bool hang, double chance, unsigned least,
                       unsigned most)
{
    double allowed = (hang ? FOR_HANGS : FOR_FAULTS).chance / (double)(stats->steps + 1);
    double times = chance < 1 ? ceil(log(allowed) / log(chance)) : most;
    return (unsigned)fmax(least, fmin(times, most));
}

unsigned fault_stats_repeats(const struct fault_stats *stats, Sym input, bool hang)
{
    double faults = counted(stats, hang ? HANGS : ACCIDENTS, input);
    double here = faults / (faults + counted(stats, ANSWERS, input) + 1);
    return enough(stats, hang, fmax(here, rate(stats, hang)),
                  (hang ? FOR_HANGS : FOR_FAULTS).least_repeats, MOST_REPEATS);
}

static double survival(double fault_rate, size_t steps)
{
    return pow(1 - fmin(fault_rate, 1), (double)steps + 1);
}

unsigned fault_stats_tries(const struct fault_stats *stats, size_t steps, double own_rate)
{
    double any =
        fmax(rate(stats, false) + rate(stats, true), fmin(own_rate, MOST_OWN_RATE)) * RATE_MARGIN;
    return enough(stats, false, 1 - survival(any, steps), FOR_FAULTS.least_tries, MOST_TRIES);
}

unsigned fault_stats_hangs(const struct fault_stats *stats, size_t steps)
{
    double any = rate(stats, false) + rate(stats, true), success = survival(any, steps);
    double hang = (1 - success) * rate(stats, true) / any;
    return enough(stats, true, hang / (hang + success), FOR_HANGS.least_tries, MOST_REPEATS);
}

void fault_stats_free(struct fault_stats *stats)
{
    hash_free(&stats->by_input);
}
