#include "pool/fault_stats.h"

#include <math.h>

enum counter {
    ANSWERS,
    ACCIDENTS,
    HANGS,
};

static const struct caution {
    double prior_steps; /* before any evidence, one step in so many is taken to fail */
    double chance;      /* of a wrong verdict */
    unsigned least_repeats, least_tries;
} cautions[] = {
    [false] = {10, 2e-6, 4, 20},
    [true] = {100, 1e-4, 3, 5},
};

enum {
    MOST_REPEATS = 40,
    MOST_TRIES = 3000,
};

/* A harness that fails at more of its steps than this is not failing now and then. */
static const double MOST_OWN_RATE = 0.15;
/* Over a long run, a small error in the rate is a large one in the chance to get through. */
static const double RATE_MARGIN = 1.5;

static uint32_t counted(const struct fault_stats *odds, enum counter counter, Sym input)
{
    return hash_get(&odds->by_input, hash_pair(counter, input));
}

static void count(struct fault_stats *odds, enum counter counter, Sym input)
{
    hash_put(&odds->by_input, hash_pair(counter, input), counted(odds, counter, input) + 1);
}

void fault_stats_witness(struct fault_stats *odds, const struct run_draft *draft,
                         struct mileage mileage)
{
    odds->endurance.steps = MAX(odds->endurance.steps, mileage.steps);
    odds->endurance.commands = MAX(odds->endurance.commands, mileage.commands);
    if (draft->steps.len)
        count(odds, ANSWERS, SYM_NONE);
    VEC_FOREACH (step, &draft->steps) {
        count(odds, ANSWERS, step->input);
        odds->wait_answered |= step->input == SYM_WAIT;
        odds->callin_answered |= step->input != SYM_WAIT;
    }
    if (draft->steps.len && draft->steps.at[0].input != SYM_WAIT)
        odds->opener = draft->steps.at[0].input;
}

void fault_stats_count_accident(struct fault_stats *odds, Sym input, bool hang)
{
    count(odds, hang ? HANGS : ACCIDENTS, input);
    odds->steps++;
    odds->accidents += !hang;
    odds->hangs += hang;
}

static double rate(const struct fault_stats *odds, bool hang)
{
    double faults = (double)(hang ? odds->hangs : odds->accidents);
    return (faults + 1) / ((double)odds->steps + cautions[hang].prior_steps);
}

/* How often something of this chance has to happen in a row to be no accident. */
static unsigned enough(const struct fault_stats *odds, bool hang, double chance, unsigned least,
                       unsigned most)
{
    double allowed = cautions[hang].chance / (double)(odds->steps + 1);
    double times = chance < 1 ? ceil(log(allowed) / log(chance)) : most;
    return (unsigned)fmax(least, fmin(times, most));
}

unsigned fault_stats_repeats(const struct fault_stats *odds, Sym input, bool hang)
{
    double faults = counted(odds, hang ? HANGS : ACCIDENTS, input);
    double here = faults / (faults + counted(odds, ANSWERS, input) + 1);
    return enough(odds, hang, fmax(here, rate(odds, hang)), cautions[hang].least_repeats,
                  MOST_REPEATS);
}

static double survival(double fault_rate, size_t steps)
{
    return pow(1 - fmin(fault_rate, 1), (double)steps + 1);
}

unsigned fault_stats_tries(const struct fault_stats *odds, size_t steps, double own_rate)
{
    double any =
        fmax(rate(odds, false) + rate(odds, true), fmin(own_rate, MOST_OWN_RATE)) * RATE_MARGIN;
    return enough(odds, false, 1 - survival(any, steps), cautions[false].least_tries, MOST_TRIES);
}

unsigned fault_stats_hangs(const struct fault_stats *odds, size_t steps)
{
    double any = rate(odds, false) + rate(odds, true), success = survival(any, steps);
    double hang = (1 - success) * rate(odds, true) / any;
    return enough(odds, true, hang / (hang + success), cautions[true].least_tries, MOST_REPEATS);
}

void fault_stats_free(struct fault_stats *odds)
{
    hash_free(&odds->by_input);
}
