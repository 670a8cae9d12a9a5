#include "diagnosis/experiment.h"

#include <math.h>
#include <string.h>

enum {
    MOST_TRACES = 6,  /* in an advice, so that it fits a screen */
    RARE_PERCENT = 8, /* below the rarest branch that a choice is sure to find */
    MOST_RETRIES = TEACHER_RARE_BRANCH_RUNS, /* for one sample */
    MOST_GLITCHES = 2, /* among steady samples; a third is unlikely at a glitch's rate */
};

struct samples samples_of(const Letter *word, size_t len)
{
    return (struct samples){.word = word_copy(word, len)};
}

void samples_free(struct samples *samples)
{
    VEC_FOREACH (sample, samples)
        reading_free(&sample->reading);
    VEC_FREE(samples);
    VEC_FREE(&samples->word);
}

void samples_add(struct samples *samples, const struct experiment *experiment,
                 const struct run *run, uint32_t timeout_ms)
{
    struct sample sample = {.run = run};
    reading_of(&sample.reading, experiment->alphabet, run, timeout_ms);
    VEC_PUSH(samples, sample);
}

void samples_drop_newest(struct samples *samples)
{
    reading_free(&samples->at[--samples->len].reading);
}

/* Whether the newest sample has met another outcome than the word expects. */
static bool went_another_way(const struct samples *samples, const struct experiment *experiment)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const struct reading *reading = &VEC_LAST(samples).reading;
    for (size_t step = 0; step < MIN(reading->moves.len, samples->word.len); step++) {
        Letter wanted = samples->word.at[step], taken = reading->moves.at[step].letter;
        if (letters->at[wanted].expects && letters->at[taken].expects && wanted != taken)
            return true;
    }
    return false;
}

bool samples_take(struct samples *samples, struct experiment *experiment,
                  const struct conditions *conditions)
{
    if (experiment->stopped || !experiment->runs_left)
        return false;
    conditions = conditions ? conditions : &experiment->usual;
    experiment->runs_left--;
    const struct run_source *source = experiment->run_source;
    for (size_t retries = 0;; retries++) {
        const struct run *run = source->run(source->context, &samples->word, conditions);
        experiment->stopped = !run;
        if (!run)
            return false;
        samples_add(samples, experiment, run, conditions->timeout_ms);
        if (retries == MOST_RETRIES || !experiment->retries_left ||
            !went_another_way(samples, experiment))
            return true;
        experiment->retries_left--;
        samples_drop_newest(samples);
    }
}

bool samples_repeat(struct samples *samples, struct experiment *experiment, size_t most,
                    struct goal goal)
{
    while (!goal.times || samples_count(experiment, samples, goal.step, goal.answer) < goal.times)
        if (samples->len >= most || !samples_take(samples, experiment, NULL))
            return false;
    return true;
}

bool samples_have_again(const struct samples *samples, const struct experiment *experiment,
                        const struct run *run)
{
    if (!run)
        return true;
    CLEANUP(samples_free) struct samples original = {0};
    samples_add(&original, experiment, run, experiment->usual.timeout_ms);
    VEC_FOREACH (sample, samples)
        if (sample->run != run &&
            !sample_differs(experiment, original.at, sample, samples->word.len))
            return true;
    return false;
}

void samples_follow_branches(struct samples *samples, const struct experiment *experiment)
{
    const struct reading *reading = &VEC_LAST(samples).reading;
    for (size_t step = 0; step < reading->moves.len && step + 1 < samples->word.len; step++)
        if (experiment->alphabet->letters.at[reading->moves.at[step].letter].base ==
            samples->word.at[step])
            samples->word.at[step] = reading->moves.at[step].letter;
}

bool experiment_rules_out(const struct experiment *experiment, const Word *word)
{
    return experiment->alphabet->letters.limits_overlap &&
           experiment->run_source->rules_out(experiment->run_source->context, word);
}

Sym sample_answer(const struct experiment *experiment, const struct sample *sample, size_t step)
{
    if (step >= sample->reading.moves.len)
        return SYM_NONE;
    const struct move *move = &sample->reading.moves.at[step];
    const struct outcome *outcome = experiment->alphabet->meanings.at[move->letter].outcome;
    VEC_FOREACH (first, &experiment->alphabet->outcomes)
        if (outcome && first->group == outcome->group)
            return first->name;
    return move->answer;
}

size_t samples_count(const struct experiment *experiment, const struct samples *samples,
                     size_t step, Sym answer)
{
    size_t count = 0;
    VEC_FOREACH (sample, samples)
        count += sample_answer(experiment, sample, step) == answer;
    return count;
}

bool sample_differs(const struct experiment *experiment, const struct sample *a,
                    const struct sample *b, size_t len)
{
    for (size_t step = 0; step < len; step++) {
        Sym x = sample_answer(experiment, a, step), y = sample_answer(experiment, b, step);
        if (x && y && x != y)
            return true;
    }
    return false;
}

static struct tally tally_step(const struct experiment *experiment, const struct samples *samples,
                               const bool *diverged, size_t step)
{
    struct tally tally = {.at = step};
    size_t most = 0;
    for (size_t i = 0; i < samples->len; i++) {
        Sym answer = diverged[i] ? SYM_NONE : sample_answer(experiment, &samples->at[i], step);
        size_t count = 0;
        for (size_t j = 0; answer && j < samples->len; j++)
            count += !diverged[j] && sample_answer(experiment, &samples->at[j], step) == answer;
        tally.total += answer != SYM_NONE;
        if (count > most) {
            most = count;
            tally.majority = answer;
        }
    }
    tally.minority = tally.total - most;
    return tally;
}

struct tally samples_tally(const struct experiment *experiment, const struct samples *samples)
{
    struct tally best = {.at = SIZE_MAX};
    bool *diverged = xcalloc(samples->len, sizeof *diverged);
    for (size_t step = 0; step < samples->word.len; step++) {
        struct tally here = tally_step(experiment, samples, diverged, step);
        if (here.minority > best.minority)
            best = here;
        for (size_t i = 0; i < samples->len; i++)
            diverged[i] |= sample_answer(experiment, &samples->at[i], step) != here.majority;
    }
    free(diverged);
    return best;
}

size_t tally_runs_to_refute(const struct tally *tally)
{
    double share = (double)MAX(tally->minority, 1) / (double)MAX(tally->total, 2);
    return (size_t)MIN(ceil(log(0.01) / log(1 - MIN(share, 0.5))) + 2, EXPERIMENT_MOST_SAMPLES);
}

bool tally_is_rare(const struct tally *tally)
{
    return tally->minority * 100 <= tally->total * RARE_PERCENT;
}

size_t samples_needed(const struct samples *samples, const struct experiment *experiment,
                      size_t count)
{
    size_t tolerated = count * experiment->alphabet->purpose->tolerance / LINE_ALL;
    size_t odd = samples_tally(experiment, samples).minority;
    odd -= MIN(odd, tolerated);
    return odd > MOST_GLITCHES ? 0 : count + odd * count * 2 / 3;
}

static void put_usual_first(struct samples *samples, const struct experiment *experiment)
{
    for (size_t i = 0; i < samples->len; i++) {
        size_t others = 0;
        VEC_FOREACH (other, samples)
            others += sample_differs(experiment, &samples->at[i], other, samples->word.len);
        if (2 * others < samples->len) {
            struct sample usual = samples->at[i];
            samples->at[i] = samples->at[0];
            samples->at[0] = usual;
            return;
        }
    }
}

bool samples_steady(struct samples *samples, struct experiment *experiment,
                    const struct conditions *conditions, size_t count)
{
    for (size_t needed; (needed = samples_needed(samples, experiment, count));) {
        if (samples->len >= needed) {
            put_usual_first(samples, experiment);
            return true;
        }
        if (!samples_take(samples, experiment, conditions))
            break;
    }
    return false;
}

static void count_trace(struct advice *advice, struct trace trace)
{
    struct trace *same = NULL;
    VEC_FOREACH (known, &advice->traces)
        if (known->steps.len == trace.steps.len &&
            memcmp(known->steps.at, trace.steps.at, trace.steps.len * sizeof *trace.steps.at) == 0)
            same = known;
    bool is_added = !same && advice->traces.len < MOST_TRACES;
    advice->total += same || is_added;
    if (same)
        same->count++;
    if (is_added)
        VEC_PUSH(&advice->traces, trace);
    else
        VEC_FREE(&trace.steps);
}

void samples_show(const struct experiment *experiment, const struct samples *samples, size_t len)
{
    Sym key = experiment->key;
    size_t cause = experiment->advice->cause_at;
    VEC_FOREACH (sample, samples) {
        const struct reading *reading = &sample->reading;
        if (!reading->moves.len ||
            (reading->moves.len < len && VEC_LAST(&reading->moves).answer != SYM_ERR))
            continue;
        struct trace trace = {.count = 1};
        reading_trace(reading, experiment->alphabet, sample->run, len, &trace);
        /* An error's text may hold an id, which would make every trace a different one. */
        VEC_FOREACH (known, &experiment->advice->traces)
            if (known->steps.len == trace.steps.len && VEC_LAST(&known->steps).answer == SYM_ERR &&
                VEC_LAST(&trace.steps).answer == SYM_ERR)
                VEC_LAST(&trace.steps).note = VEC_LAST(&known->steps).note;
        if (key && cause < trace.steps.len) {
            AUTO_FREE char *detail = reading_move_detail(sample->run, &reading->moves.at[cause]);
            AUTO_FREE char *value = run_value(detail, sym_name(key));
            if (value)
                trace.steps.at[cause].note = sym_format("%s=%s", sym_name(key), value);
        }
        count_trace(experiment->advice, trace);
    }
}
