#include "pool/crash_triage.h"

enum {
    /* One fault is often chance, so the experiments begin with the second at the same step. */
    SUSPICIOUS_FAULTS = 2,
    /* The same for a step that an attempt has got past, where unflushed replies may hide a
     * later crash. */
    SUSPICIOUS_REPEATS = 3,
    /* A false crash is a wrong result, and so needs more repeats than a failure does. A hang gets
     * fewer, because each costs the whole patience. */
    EXTRA_DEATHS = 2,
    EXTRA_HANGS = 1,
    MOST_EXTRA_REPEATS = 6, /* so that a real crash is still proved on a very flaky harness */
    /* In the search for a callin that a fresh object lives through, each callin gets a second
     * try, since it may fail once by chance. */
    ROUNDS_OF_CALLINS = 2,
};

/* Starts the evidence anew if an attempt has come further than all before it. */
static void reach(struct crash_triage *triage, size_t position)
{
    if (position <= triage->furthest)
        return;
    triage->furthest = position;
    triage->tries = triage->hangs = 0;
    triage->deaths = triage->blocks = (struct fault_evidence){0};
    triage->controlled = false;
    triage->experiment = triage->controls = (struct repeats){0};
    triage->next.kind = ATTEMPT_WHOLE;
}

static void count_repeat(struct repeats *repeats, size_t position, const struct fault *fault)
{
    if (repeats->position != position)
        *repeats = (struct repeats){.position = position};
    repeats->faults++;
    repeats->hangs += fault->kind == FAULT_HUNG;
}

/* Faults elsewhere show a flaky harness before the statistics do, so more repeats are needed. */
static size_t extra_repeats(const struct crash_triage *triage, size_t position)
{
    size_t elsewhere = 0;
    VEC_FOREACH (past_fault, &triage->past_faults)
        elsewhere += past_fault->position != position && past_fault->position != triage->furthest;
    return MIN(elsewhere, MOST_EXTRA_REPEATS);
}

static bool is_persistent(const struct crash_triage *triage, struct repeats repeats, Sym input,
                          size_t more)
{
    return repeats.faults >= fault_stats_repeats(triage->stats, input, false) + more ||
           repeats.hangs >= fault_stats_repeats(triage->stats, input, true);
}

/* Whether the control attempts are trying the callins in turn, since none is known to work. */
static bool is_searching(const struct crash_triage *triage)
{
    return triage->suspect != SYM_WAIT && !triage->stats->safe_callin &&
           triage->signature->callins.len &&
           (triage->stats->wait_answered || triage->signature->synchronous);
}

/* The step that the harness has yet to live through before its deaths count, or SYM_NONE. */
static Sym control_step(const struct crash_triage *triage)
{
    bool waiting = triage->suspect == SYM_WAIT;
    bool proven = waiting ? triage->stats->wait_answered : triage->stats->callin_answered;
    if (triage->controlled || (proven && triage->furthest > 1))
        return SYM_NONE;
    if (!is_searching(triage))
        return waiting || !triage->stats->safe_callin ? SYM_WAIT : triage->stats->safe_callin;
    size_t count = triage->signature->callins.len;
    const SymVec *steps = &triage->signature->callins.at[triage->controls.faults % count].steps;
    return steps->at[triage->controls.faults / count % steps->len];
}

/* The attempt that rules out the next of the explanations that crash_triage.h lists. */
static struct attempt next_experiment(const struct crash_triage *triage)
{
    size_t at = triage->furthest - 1;
    if (!triage->deaths.faults && !triage->blocks.faults)
        return (struct attempt){ATTEMPT_CUT, at, SYM_NONE};
    Sym control = control_step(triage);
    if (control)
        return (struct attempt){ATTEMPT_CONTROL, at, control};
    bool may_wear_out = triage->stats->most_work.steps <= at ||
                        triage->stats->most_work.commands < triage->commands;
    return (struct attempt){may_wear_out ? ATTEMPT_PREFIX : ATTEMPT_CUT, at, SYM_NONE};
}

static enum triage_decision control_failed(struct crash_triage *triage, const struct fault *fault)
{
    if (triage->next.kind != ATTEMPT_CONTROL)
        return TRIAGE_RETRY;
    count_repeat(&triage->controls, 0, fault);
    struct repeats repeats = triage->controls;
    /* A death in the first step of the request was itself a failed control. */
    if (triage->furthest == 1)
        repeats.faults += MIN(triage->deaths.faults, SUSPICIOUS_FAULTS);
    size_t callins = is_searching(triage) ? triage->signature->callins.len : 0;
    /* Many callins may block on a fresh object, so each gets its turn before hangs count. */
    if (repeats.hangs < callins)
        repeats.hangs = 0;
    if (is_persistent(triage, repeats, fault->input, ROUNDS_OF_CALLINS * callins))
        return TRIAGE_GIVE_UP;
    triage->next = next_experiment(triage);
    return TRIAGE_RETRY;
}

/* Takes a death in a step, or a hang in a callin, that no attempt has got past. */
static enum triage_decision failed_at_furthest(struct crash_triage *triage,
                                               const struct fault *fault)
{
    bool hang = fault->kind == FAULT_HUNG;
    struct fault_evidence *evidence = hang ? &triage->blocks : &triage->deaths;
    triage->tries = triage->hangs = 0;
    triage->suspect = fault->input;
    triage->commands = fault->commands;
    evidence->alone |= fault->sent == fault->position && fault->attempt.kind == ATTEMPT_CUT;
    if (++evidence->faults < SUSPICIOUS_FAULTS && !fault->known_block)
        return TRIAGE_RETRY;
    triage->next = next_experiment(triage);
    size_t enough = fault_stats_repeats(triage->stats, fault->input, hang) +
                    extra_repeats(triage, fault->position);
    if (fault->known_block)
        enough--; /* The earlier proof stands in for one repeat. */
    else
        enough += hang ? EXTRA_HANGS : EXTRA_DEATHS;
    bool proved = triage->next.kind == ATTEMPT_CUT && evidence->alone && evidence->faults >= enough;
    return proved ? TRIAGE_PROVED : TRIAGE_RETRY;
}

static bool is_hopeless(const struct crash_triage *triage)
{
    double own_rate = triage->faults / (double)(triage->answered + triage->faults);
    return triage->tries >= fault_stats_tries(triage->stats, triage->longest, own_rate) ||
           triage->hangs >= fault_stats_hangs(triage->stats, triage->longest);
}

enum triage_decision crash_triage_fault(struct crash_triage *triage, const struct fault *fault)
{
    triage->faults++;
    if (fault->attempt.kind == ATTEMPT_CONTROL)
        return control_failed(triage, fault);

    bool hang = fault->kind == FAULT_HUNG, whole = fault->attempt.kind == ATTEMPT_WHOLE;
    bool may_be_the_class =
        fault->input && (fault->kind == FAULT_DIED || (hang && fault->input != SYM_WAIT));
    VEC_PUSH(&triage->past_faults, (struct past_fault){fault->position, fault->input, hang});
    triage->answered += fault->position;
    triage->longest = MAX(triage->longest, fault->sent);
    reach(triage, fault->position);
    triage->tries++;
    triage->hangs += hang;
    struct repeats *repeats = whole ? &triage->whole : &triage->experiment;
    count_repeat(repeats, fault->position, fault);

    if (is_hopeless(triage))
        return TRIAGE_GIVE_UP;
    if (may_be_the_class && fault->position == triage->furthest)
        return failed_at_furthest(triage, fault);
    /* A harness that holds its replies back seems to fail at an earlier step than it does. */
    if (may_be_the_class && whole && triage->furthest <= fault->sent) {
        if (repeats->faults >= SUSPICIOUS_REPEATS)
            triage->next = next_experiment(triage);
        return TRIAGE_RETRY;
    }
    bool persistent =
        is_persistent(triage, *repeats, fault->input, extra_repeats(triage, fault->position));
    return persistent ? TRIAGE_GIVE_UP : TRIAGE_RETRY;
}

void crash_triage_survived(struct crash_triage *triage, struct attempt attempt)
{
    if (attempt.kind == ATTEMPT_CUT) {
        reach(triage, attempt.at + 2);
        return;
    }
    if (attempt.kind != triage->next.kind)
        return;
    if (attempt.kind == ATTEMPT_CONTROL) {
        triage->controlled = (attempt.step == SYM_WAIT) == (triage->suspect == SYM_WAIT);
        triage->controls = (struct repeats){0};
    }
    triage->next = next_experiment(triage);
}

void crash_triage_conclude(const struct crash_triage *triage, size_t steps, bool crashed)
{
    /* Before a crash, the deaths of a harness that buffers its replies say nothing of chance. */
    bool buffers = crashed && triage->whole.position < triage->furthest;
    VEC_FOREACH (past_fault, &triage->past_faults)
        if (!(crashed && past_fault->position == triage->furthest) &&
            !(buffers && past_fault->position == triage->whole.position))
            fault_stats_count_accident(triage->stats, past_fault->input, past_fault->hang);
    triage->stats->steps += triage->answered + steps + 1;
}

void crash_triage_free(struct crash_triage *triage)
{
    VEC_FREE(&triage->past_faults);
}
