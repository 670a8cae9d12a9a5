#include "diagnosis/causes.h"

#include "base/duration.h"

enum {
    /* A patient wait is so many timeouts: long enough for a slow server, and yet bearable. */
    LONGER_BY = 10,
    LONG_AT_LEAST_MS = 3000,
    LONG_BY_AT_MOST_MS = 30000,
    MOST_WAITS_TRIED = 3, /* from the end of the word, since each may cost a patient wait */
    FEWEST_QUIETS = 5,    /* for their absence to mean something */
    LATE_SAMPLES = 3,     /* for an idea of the worst latency */
};

/* Rounds up to the next of 1, 2, 3 ... 9, 10, 20 ... */
static uint32_t round_up(uint32_t ms)
{
    uint32_t unit = 1;
    while (ms > 10 * unit)
        unit *= 10;
    return (ms + unit - 1) / unit * unit;
}

/* A harness with a clock of its own may not report the latency. Then the only evidence is that no
 * wait is quiet any more, and that does not say how long a timeout has to be. */
static bool suggest_timeout(struct experiment *experiment, Sym callback, uint32_t slowest_ms,
                            uint32_t long_ms)
{
    struct duration_text now = duration_format(experiment->usual.timeout_ms);
    if (slowest_ms <= experiment->usual.timeout_ms)
        return suggest(experiment, NULL,
                       "%s always came when it was given %s, but never measurably after the "
                       "timeout of %s; have the harness report its latency with @ms, or try a "
                       "longer timeout yourself.",
                       sym_name(callback), duration_format(long_ms).text, now.text);
    return suggest(experiment,
                   xasprintf("timeout %s", duration_format(round_up(2 * slowest_ms)).text),
                   "%s is sometimes late: given %s, it took up to %s, and the timeout is %s.",
                   sym_name(callback), duration_format(long_ms).text,
                   duration_format(slowest_ms).text, now.text);
}

/* Gives the wait at `step` far longer, and sees whether its quiet goes away. */
static bool is_late(struct experiment *experiment, size_t step)
{
    struct conditions patient = experiment->usual;
    uint32_t usual_ms = experiment->usual.timeout_ms;
    patient.timeout_ms =
        MIN(MAX(usual_ms * LONGER_BY, LONG_AT_LEAST_MS), usual_ms + LONG_BY_AT_MOST_MS);
    struct tally quiet = {.total = experiment->samples.len};
    quiet.minority = samples_count(experiment, &experiment->samples, step, SYM_QUIET);
    size_t enough = 2 * MAX(tally_runs_to_refute(&quiet), EXPERIMENT_ROUNDS);

    CLEANUP(samples_free)
    struct samples samples = samples_of(experiment->samples.word.at, step + 1);
    size_t late = 0, came = 0;
    uint32_t slowest_ms = 0;
    Sym callback = SYM_NONE;
    while (samples.len < enough && (late < LATE_SAMPLES || came < EXPERIMENT_ROUNDS) &&
           samples_take(&samples, experiment, &patient)) {
        const struct sample *sample = &VEC_LAST(&samples);
        Sym answer = sample_answer(experiment, sample, step);
        if (answer == SYM_QUIET) {
            came = 0;
            break;
        }
        if (answer < SYM_RESERVED)
            continue;
        const struct move *move = &sample->reading.moves.at[step];
        uint32_t ms = move->before ? 0 : sample->run->steps[move->step].ms;
        came++;
        late += ms > usual_ms;
        if (ms >= slowest_ms) {
            slowest_ms = ms;
            callback = move->answer;
        }
    }
    if (late)
        experiment->advice->cause_at = step;
    return (late || (came >= enough && experiment->tally.minority > 1 &&
                     quiet.minority >= FEWEST_QUIETS && !tally_is_rare(&quiet))) &&
           suggest_timeout(experiment, callback, slowest_ms, patient.timeout_ms);
}

bool cause_late(struct experiment *experiment)
{
    size_t tried = 0;
    for (size_t step = experiment->samples.word.len; step-- && tried < MOST_WAITS_TRIED;) {
        if (!samples_count(experiment, &experiment->samples, step, SYM_QUIET))
            continue;
        tried++;
        if (is_late(experiment, step))
            return true;
    }
    return false;
}

/* For one run, the newest sample, in which a callback came after a quiet. The word is cut after the
 * first of its closing quiet waits. False if that wait itself gets two answers. */
bool cause_after_quiet(struct experiment *experiment)
{
    if (!experiment->evidence->conflict->late)
        return false;
    struct samples *samples = &experiment->samples;
    size_t whole = samples->word.len;
    Sym callback = sample_answer(experiment, &VEC_LAST(samples), whole - 1);
    while (samples->word.len > 1 &&
           sample_answer(experiment, &VEC_LAST(samples), samples->word.len - 2) == SYM_QUIET)
        samples->word.len--;
    experiment->tally = (struct tally){.total = samples->len, .minority = 1};
    bool late = cause_late(experiment);
    if (!late && !cause_ticks(experiment)) {
        if (samples_tally(experiment, samples).minority)
            return false;
        suggest(experiment, NULL,
                "%s came after a quiet wait, with no callin between, and one longer wait does not "
                "bring it; if it takes longer still, raise the timeout, and else make the "
                "harness's wait go by the time that it is given.",
                sym_name(callback));
        suggest(experiment, suggest_line("ignore", &callback, 1),
                "This leaves %s out, if it is no part of the protocol.", sym_name(callback));
    }
    suggest_summary(experiment, ADVICE_CONFLICT, "a callback came after %s",
                    late ? "the timeout" : "a quiet wait");
    samples_show(experiment, samples, whole);
    return true;
}
