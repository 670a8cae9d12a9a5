#include "diagnosis/causes.h"

/* The runs that go on after the suspect have to kill the harness again, and those that do not,
 * never. If deaths came by chance or by wear, all four would fall into the first eighth of the
 * steps about once in 4,000 experiments. */
enum {
    DEATHS_TO_CONFIRM = 4,
    CONTROL_FACTOR = 7, /* the steps of the harmless runs, for each step of the deadly ones */
    CUT_FACTOR = 2,     /* how many of those are in runs that end with the suspect */
    MOST_REPLAYS = 40,  /* enough for a death that comes in a fifth of the runs */
    MOST_WORDS = 4,     /* the shortest deadly runs take turns, in case one was an accident */
};

enum replay_form {
    REPLAY_WHOLE,
    REPLAY_CUT,     /* it ends with the suspect, or with that and a wait */
    REPLAY_WITHOUT, /* the suspect is left out; if nothing else is left, the run is cut instead */
};

struct replays {
    size_t runs, deaths, steps; /* a reset counts as a step */
};

/* The inputs of the run's first `len` steps, less the callin `left_out`. */
static Word word_of(const struct experiment *experiment, const struct run *run, size_t len,
                    Sym left_out)
{
    const struct letter *letters = experiment->alphabet->letters.at;
    CLEANUP(reading_free) struct reading reading = {0};
    reading_of(&reading, experiment->alphabet, run, experiment->usual.timeout_ms);
    Word word = {0};
    VEC_FOREACH (move, &reading.moves)
        if ((move->step < len || !word.len) && letters[move->letter].name != left_out)
            VEC_PUSH(&word, letters[move->letter].base);
    return word;
}

static void replay(struct experiment *experiment, struct replays *replays, enum replay_form form)
{
    const struct suspect *suspect = experiment->evidence->suspect;
    const struct run *death =
        suspect->deaths.at[replays->runs % MIN(suspect->deaths.len, MOST_WORDS)];
    AUTO_VEC Word word =
        word_of(experiment, death, death->len, form == REPLAY_WITHOUT ? suspect->callin : SYM_NONE);
    if (form == REPLAY_CUT || !word.len) {
        VEC_FREE(&word);
        word =
            word_of(experiment, death,
                    deaths_goes_on_after(experiment->alphabet, death, suspect->callin), SYM_NONE);
        if (experiment->alphabet->letters.wait != LETTER_NONE && replays->runs / MOST_WORDS % 2)
            VEC_PUSH(&word, experiment->alphabet->letters.wait);
    }
    /* The deadly runs may have damaged the process that the harmless ones would meet. */
    bool anew = form != REPLAY_WHOLE && !replays->runs;
    const struct run_source *source = experiment->run_source;
    experiment->stopped = !source->risk(source->context, &word, anew, &replays->deaths);
    replays->runs++;
    replays->steps += word.len + 1;
}

static void describe(struct experiment *experiment, const struct replays *deadly)
{
    const struct suspect *suspect = experiment->evidence->suspect;
    const struct run *death = suspect->deaths.at[0];
    struct advice *advice = experiment->advice;
    CLEANUP(reading_free) struct reading reading = {0};
    struct trace trace = {.count = (uint32_t)deadly->deaths};
    reading_of(&reading, experiment->alphabet, death, experiment->usual.timeout_ms);
    reading_trace(&reading, experiment->alphabet, death, reading.moves.len, &trace);
    VEC_PUSH(&advice->traces, trace);
    advice->total = (uint32_t)deadly->runs;
    advice->differs_at = trace.steps.len ? trace.steps.len - 1 : 0;
    for (size_t step = trace.steps.len; step--;)
        if (trace.steps.at[step].input == suspect->callin)
            advice->cause_at = step;

    AUTO_VEC Word word = word_of(experiment, death, death->len, SYM_NONE);
    AUTO_FREE char *inputs = letters_spell(&experiment->alphabet->letters, word.at, word.len);
    suggest_summary(experiment, ADVICE_CRASHES, "crashes follow %s: the harness died %s `%s`",
                    sym_name(suspect->callin),
                    deaths_run_ends_in(death, RUN_CRASH) ? "in" : "in the reset after", inputs);
}

bool cause_final(struct experiment *experiment)
{
    struct replays deadly = {0}, harmless = {0};
    while (!experiment->stopped && deadly.deaths < DEATHS_TO_CONFIRM && deadly.runs < MOST_REPLAYS)
        replay(experiment, &deadly, REPLAY_WHOLE);
    if (deadly.deaths < DEATHS_TO_CONFIRM)
        return false;
    while (!experiment->stopped && !harmless.deaths &&
           harmless.steps < CONTROL_FACTOR * deadly.steps)
        replay(experiment, &harmless,
               harmless.steps < CUT_FACTOR * deadly.steps ? REPLAY_CUT : REPLAY_WITHOUT);
    if (harmless.deaths)
        return false;
    describe(experiment, &deadly);
    Sym callin = experiment->evidence->suspect->callin;
    suggest(experiment, suggest_line("final", &callin, 1),
            "The harness died in %zu of %zu runs with a callin after %s, and in none of "
            "%zu without, so the object seems to be gone after it.",
            deadly.deaths, deadly.runs, sym_name(callin), harmless.runs);
    return true;
}
