#include "session/final_advice.h"

#include "diagnosis/suggest.h"

/* If deaths came by chance or by wear, all four would fall into the first eighth of the steps
 * about once in 4,000 experiments. */
enum {
    DEATHS_TO_CONFIRM = 4,
    CONTROL_FACTOR = 7, /* the steps of the changed runs, for each step of the whole ones */
    CUT_FACTOR = 2,     /* how many of those are in cut runs */
    MOST_REPLAYS = 40,
    MOST_WORDS = 4,
};

enum replay_form {
    REPLAY_WHOLE,
    REPLAY_CUT,     /* it ends with the suspect, or with that and a wait */
    REPLAY_WITHOUT, /* the suspect is left out; if nothing else is left, the run is cut instead */
};

struct final_test {
    struct resolver *resolver;
    struct suspect suspect;
    size_t runs, deaths, steps; /* a reset counts as a step */
};

/* The inputs of the run's first `len` steps. */
static Word word_of(const struct workspace *workspace, const struct run *run, size_t len)
{
    struct reading reading = {0};
    workspace_read(workspace, run, &reading);
    Word word = {0};
    VEC_FOREACH (move, &reading.moves)
        if (move->step < len || !word.len)
            VEC_PUSH(&word, workspace->alphabet->letters.at[move->letter].base);
    reading_free(&reading);
    return word;
}

/* One of the shortest deadly runs, changed as the form says. */
static Word choose_word(const struct final_test *test, enum replay_form form)
{
    const struct workspace *workspace = test->resolver->workspace;
    const struct letters *letters = &workspace->alphabet->letters;
    const Runs *deaths = &test->suspect.deaths;
    const struct run *death = deaths->at[test->runs % MIN(deaths->len, MOST_WORDS)];
    Word word = word_of(workspace, death, death->len);
    if (form == REPLAY_WHOLE)
        return word;
    size_t kept = 0;
    VEC_FOREACH (letter, &word)
        if (letters->at[*letter].name != test->suspect.callin)
            word.at[kept++] = *letter;
    word.len = kept;
    if (form == REPLAY_WITHOUT && kept)
        return word;
    VEC_FREE(&word);
    word = word_of(workspace, death,
                   deaths_goes_on_after(workspace->alphabet, death, test->suspect.callin));
    if (letters->wait != LETTER_NONE && test->runs / MOST_WORDS % 2)
        VEC_PUSH(&word, letters->wait);
    return word;
}

/* All runs go to one harness, so that each meets the reset of the next. */
static void replay(struct final_test *test, enum replay_form form)
{
    struct runner *runner = test->resolver->runner;
    const struct workspace *workspace = test->resolver->workspace;
    Word word = choose_word(test, form);
    struct conditions conditions = {workspace->purpose->timeout_ms, workspace->purpose->settle_ms,
                                    0};
    size_t logged = runner->deaths.runs.len;
    const struct run *run = runner_once(runner, &word, &conditions, RUN_DIAGNOSIS);
    test->runs++;
    test->steps += word.len + 1;
    test->deaths += runner->deaths.runs.len > logged || (run && deaths_run_ends_in(run, RUN_CRASH));
    VEC_FREE(&word);
}

/* Runs that go on after the suspect must kill the harness again, and those that do not, never. */
static bool confirm(struct final_test *test, struct final_test *control)
{
    struct resolver *resolver = test->resolver;
    while (!resolver->control->stop && test->deaths < DEATHS_TO_CONFIRM &&
           test->runs < MOST_REPLAYS)
        replay(test, REPLAY_WHOLE);
    if (resolver->control->stop || test->deaths < DEATHS_TO_CONFIRM)
        return false;
    pool_renew(resolver->runner->connection->pool);
    while (!resolver->control->stop && !control->deaths &&
           control->steps < CONTROL_FACTOR * test->steps)
        replay(control, control->steps < CUT_FACTOR * test->steps ? REPLAY_CUT : REPLAY_WITHOUT);
    return !resolver->control->stop && !control->deaths;
}

static struct advice *describe(const struct final_test *test, const struct final_test *control)
{
    struct workspace *workspace = test->resolver->workspace;
    const struct run *death = test->suspect.deaths.at[0];
    const char *callin = sym_name(test->suspect.callin);
    struct reading reading = {0};
    struct trace trace = {.count = (uint32_t)test->deaths};
    workspace_read(workspace, death, &reading);
    reading_trace(&reading, workspace->alphabet, death, reading.moves.len, &trace);
    reading_free(&reading);

    Word word = word_of(workspace, death, death->len);
    AUTO_FREE char *inputs = letters_spell(&workspace->alphabet->letters, word.at, word.len);
    VEC_FREE(&word);
    struct advice *advice = xcalloc(1, sizeof *advice);
    advice->kind = ADVICE_CRASHES;
    advice->summary =
        xasprintf("crashes follow %s: the harness died %s `%s`", callin,
                  deaths_run_ends_in(death, RUN_CRASH) ? "in" : "in the reset after", inputs);
    advice->total = (uint32_t)test->runs;
    advice->differs_at = trace.steps.len ? trace.steps.len - 1 : 0;
    advice->cause_at = SIZE_MAX;
    for (size_t step = trace.steps.len; step--;)
        if (trace.steps.at[step].input == test->suspect.callin)
            advice->cause_at = step;
    VEC_PUSH(&advice->traces, trace);

    struct run_source run_source = conflict_run_source(test->resolver);
    AUTO_FREE char *line = suggest_add(&(struct strbuf){0}, "final", &test->suspect.callin, 1, "");
    diagnosis_suggest(advice, &run_source, line,
                      "The harness died in %zu of %zu runs with a callin after %s, and in none of "
                      "%zu without, so the object seems to be gone after it.",
                      test->deaths, test->runs, callin, control->runs);
    return advice;
}

static bool has_suspect(const struct resolver *resolver)
{
    const struct workspace *workspace = resolver->workspace;
    const struct stored_conflict *conflict = &workspace->projection.conflict;
    struct death_log *log = &resolver->runner->deaths;
    if (!conflict->len)
        return log->suspect.callin;
    const struct run *run = run_store_at(&workspace->run_store, conflict->runs[1]);
    struct reading reading = {0};
    workspace_read(workspace, run, &reading);
    size_t len = reading.moves.at[conflict->len - 1].step + 1;
    reading_free(&reading);
    return death_log_explain(log, workspace, run, len);
}

bool final_advice_give(struct resolver *resolver)
{
    if (!has_suspect(resolver))
        return false;
    struct runner *runner = resolver->runner;
    struct final_test test = {resolver, .suspect = death_log_take_suspect(&runner->deaths)};
    struct final_test control = test;
    progress_phase(resolver->tracker, PHASE_DIAGNOSING);
    progress_say(resolver->tracker, "Crashes seem to follow %s, so that is tested.",
                 sym_name(test.suspect.callin));
    runner->expects_deaths = true;
    bool confirmed = confirm(&test, &control);
    runner->expects_deaths = false;
    if (confirmed)
        conflict_advise(resolver, describe(&test, &control));
    VEC_FREE(&test.suspect.deaths);
    return confirmed || resolver->control->stop;
}
