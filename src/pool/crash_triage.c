#include "pool/crash_triage.h"

enum {
    SUSPICIOUS_DEATHS = 2, /* at the frontier */
    SUSPICIOUS_STREAK = 3, /* behind it, where buffered replies make a crash appear to be */
    SURER_DEATHS = 2,      /* a false crash is a wrong result, and so worse than a false failure */
    MOST_DOUBT = 6,
    ROUNDS_OF_CALLINS = 2, /* in the search for one that a fresh object lives through */
};

static void advance(struct crash_triage *inquiry, size_t place)
{
    if (place <= inquiry->frontier)
        return;
    inquiry->frontier = place;
    inquiry->tries = inquiry->hangs = inquiry->deaths = 0;
    inquiry->died_alone = inquiry->controlled = false;
    inquiry->experiment = inquiry->controls = (struct streak){0};
    inquiry->next.kind = ATTEMPT_WHOLE;
}

static void extend(struct streak *streak, size_t place, const struct fault *fault)
{
    if (streak->place != place)
        *streak = (struct streak){.place = place};
    streak->faults++;
    streak->hangs += fault->kind == FAULT_HUNG;
}

/* Faults at other places show a flaky harness before the odds know of it, so more must repeat. */
static size_t doubt(const struct crash_triage *inquiry, size_t place)
{
    size_t elsewhere = 0;
    VEC_FOREACH (mishap, &inquiry->mishaps)
        elsewhere += mishap->place != place && mishap->place != inquiry->frontier;
    return MIN(elsewhere, MOST_DOUBT);
}

static bool is_lasting(struct streak streak, const struct fault_stats *odds, Sym input, size_t more)
{
    return streak.faults >= fault_stats_repeats(odds, input, false) + more ||
           streak.hangs >= fault_stats_repeats(odds, input, true);
}

/* Whether the control attempts are trying the callins in turn, since none is known to work. */
static bool is_searching(const struct crash_triage *inquiry, const struct fault_stats *odds,
                         const struct signature *signature)
{
    return inquiry->suspect != SYM_WAIT && !odds->opener && signature->callins.len &&
           (odds->wait_answered || signature->synchronous);
}

/* The step that the harness has yet to live through before its deaths count, or SYM_NONE. */
static Sym control_step(const struct crash_triage *inquiry, const struct fault_stats *odds,
                        const struct signature *signature)
{
    bool waiting = inquiry->suspect == SYM_WAIT;
    bool proven = waiting ? odds->wait_answered : odds->callin_answered;
    if (inquiry->controlled || (proven && inquiry->frontier > 1))
        return SYM_NONE;
    if (!is_searching(inquiry, odds, signature))
        return waiting || !odds->opener ? SYM_WAIT : odds->opener;
    size_t count = signature->callins.len;
    const SymVec *steps = &signature->callins.at[inquiry->controls.faults % count].steps;
    return steps->at[inquiry->controls.faults / count % steps->len];
}

static struct attempt next_experiment(const struct crash_triage *inquiry,
                                      const struct fault_stats *odds,
                                      const struct signature *signature)
{
    size_t at = inquiry->frontier - 1;
    if (!inquiry->deaths)
        return (struct attempt){ATTEMPT_CUT, at, SYM_NONE};
    Sym control = control_step(inquiry, odds, signature);
    if (control)
        return (struct attempt){ATTEMPT_CONTROL, at, control};
    bool may_wear_out = odds->endurance.steps <= at || odds->endurance.commands < inquiry->commands;
    return (struct attempt){may_wear_out ? ATTEMPT_PREFIX : ATTEMPT_CUT, at, SYM_NONE};
}

static enum ruling control_failed(struct crash_triage *inquiry, const struct fault_stats *odds,
                                  const struct signature *signature, const struct fault *fault)
{
    if (inquiry->next.kind != ATTEMPT_CONTROL)
        return RULING_RETRY;
    extend(&inquiry->controls, 0, fault);
    struct streak streak = inquiry->controls;
    if (inquiry->frontier == 1)
        streak.faults += MIN(inquiry->deaths, SUSPICIOUS_DEATHS);
    size_t callins = is_searching(inquiry, odds, signature) ? signature->callins.len : 0;
    if (is_lasting(streak, odds, fault->input, ROUNDS_OF_CALLINS * callins))
        return RULING_GIVE_UP;
    inquiry->next = next_experiment(inquiry, odds, signature);
    return RULING_RETRY;
}

static enum ruling died_at_frontier(struct crash_triage *inquiry, const struct fault_stats *odds,
                                    const struct signature *signature, const struct fault *fault)
{
    inquiry->tries = inquiry->hangs = 0;
    inquiry->suspect = fault->input;
    inquiry->commands = fault->commands;
    inquiry->died_alone |= fault->sent == fault->place && fault->attempt.kind == ATTEMPT_CUT;
    if (++inquiry->deaths < SUSPICIOUS_DEATHS)
        return RULING_RETRY;
    inquiry->next = next_experiment(inquiry, odds, signature);
    size_t enough = fault_stats_repeats(odds, fault->input, false) + SURER_DEATHS +
                    doubt(inquiry, fault->place);
    bool certain =
        inquiry->next.kind == ATTEMPT_CUT && inquiry->died_alone && inquiry->deaths >= enough;
    return certain ? RULING_CRASH : RULING_RETRY;
}

static bool is_hopeless(const struct crash_triage *inquiry, const struct fault_stats *odds)
{
    double own_rate = inquiry->faults / (double)(inquiry->answered + inquiry->faults);
    return inquiry->tries >= fault_stats_tries(odds, inquiry->longest, own_rate) ||
           inquiry->hangs >= fault_stats_hangs(odds, inquiry->longest);
}

enum ruling crash_triage_fault(struct crash_triage *inquiry, const struct fault_stats *odds,
                               const struct signature *signature, const struct fault *fault)
{
    inquiry->faults++;
    if (fault->attempt.kind == ATTEMPT_CONTROL)
        return control_failed(inquiry, odds, signature, fault);

    bool hang = fault->kind == FAULT_HUNG, whole = fault->attempt.kind == ATTEMPT_WHOLE;
    bool died_in_step = fault->kind == FAULT_DIED && fault->input;
    VEC_PUSH(&inquiry->mishaps, (struct mishap){fault->place, fault->input, hang});
    inquiry->answered += fault->place;
    inquiry->longest = MAX(inquiry->longest, fault->sent);
    advance(inquiry, fault->place);
    inquiry->tries++;
    inquiry->hangs += hang;
    struct streak *streak = whole ? &inquiry->whole : &inquiry->experiment;
    extend(streak, fault->place, fault);

    if (is_hopeless(inquiry, odds))
        return RULING_GIVE_UP;
    if (died_in_step && fault->place == inquiry->frontier)
        return died_at_frontier(inquiry, odds, signature, fault);
    if (died_in_step && whole && inquiry->frontier <= fault->sent) {
        if (streak->faults >= SUSPICIOUS_STREAK)
            inquiry->next = next_experiment(inquiry, odds, signature);
        return RULING_RETRY;
    }
    bool lasting = is_lasting(*streak, odds, fault->input, doubt(inquiry, fault->place));
    return lasting ? RULING_GIVE_UP : RULING_RETRY;
}

void crash_triage_survived(struct crash_triage *inquiry, const struct fault_stats *odds,
                           const struct signature *signature, struct attempt attempt)
{
    if (attempt.kind == ATTEMPT_CUT) {
        advance(inquiry, attempt.at + 2);
        return;
    }
    if (attempt.kind != inquiry->next.kind)
        return;
    if (attempt.kind == ATTEMPT_CONTROL) {
        inquiry->controlled = (attempt.step == SYM_WAIT) == (inquiry->suspect == SYM_WAIT);
        inquiry->controls = (struct streak){0};
    }
    inquiry->next = next_experiment(inquiry, odds, signature);
}

void crash_triage_conclude(const struct crash_triage *inquiry, struct fault_stats *odds,
                           size_t steps, bool crashed)
{
    /* Before a crash, the deaths of a harness that buffers its replies say nothing of chance. */
    bool buffers = crashed && inquiry->whole.place < inquiry->frontier;
    VEC_FOREACH (mishap, &inquiry->mishaps)
        if (!(crashed && mishap->place == inquiry->frontier) &&
            !(buffers && mishap->place == inquiry->whole.place))
            fault_stats_count_accident(odds, mishap->input, mishap->hang);
    odds->steps += inquiry->answered + steps + 1;
}

void crash_triage_free(struct crash_triage *inquiry)
{
    VEC_FREE(&inquiry->mishaps);
}
