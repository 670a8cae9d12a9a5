#include "diagnosis/growth.h"

#include "base/text.h"
#include "diagnosis/growth_estimate.h"
#include "diagnosis/suggest.h"

enum {
    MANY_STATES = 32,
    STILL_LARGE = 150, /* states under `overlap 1` */
    FEWEST_LOOPS = 4,
};

/* Without its row's state, a callin is taken to change nothing, and a wait to lead to the start. */
static struct mealy *guess_hypothesis(const struct table *table)
{
    struct mealy *mealy = table_hypothesis(table);
    for (uint32_t state = 0; state < mealy->states; state++) {
        for (size_t letter = 0; letter < mealy->letters->len; letter++) {
            struct transition *step = mealy_at(mealy, state, (Letter)letter);
            if (step->to != MEALY_END || sym_ends_run(step->answer))
                continue;
            bool brings =
                letters_is_wait(mealy->letters, (Letter)letter) && step->answer != SYM_QUIET;
            step->to = brings ? 0 : state;
        }
    }
    return mealy;
}

static void find_inline_callbacks(struct growth *growth, struct alphabet *alphabet,
                                  const struct seen *seen)
{
    VEC_FOREACH (sighting, &seen->sightings) {
        if (!sighting->inline_count || alphabet->letters.has_inline)
            continue;
        struct output output = outputs_apply(&alphabet->outputs, sighting->name, "");
        if (!output.ignored && !output.error)
            symvec_add(&growth->inline_callbacks, output.name);
    }
}

/* Whether every letter of this name loops wherever it is allowed, and one is allowed somewhere. */
static bool only_loops(const struct mealy *mealy, Sym name)
{
    bool allowed = false;
    for (size_t i = 0; i < mealy->states * mealy->letters->len; i++) {
        const struct transition *step = &mealy->transitions[i];
        if (mealy->letters->at[i % mealy->letters->len].name != name)
            continue;
        if (step->answer == SYM_CHOICE ||
            (step->to != MEALY_END && step->to != i / mealy->letters->len))
            return false;
        allowed |= step->to != MEALY_END;
    }
    return allowed;
}

static void find_loops(struct growth *growth)
{
    const struct letters *letters = growth->mealy->letters;
    size_t callins = 0;
    for (Letter letter = 0; letter < (Letter)MIN(letters->len, letters->wait); letter++) {
        if (!letters_is_primary(letters, letter) || letters->at[letter].neutral)
            continue;
        callins++;
        if (only_loops(growth->mealy, letters->at[letter].name))
            symvec_add(&growth->loops, letters->at[letter].name);
    }
    /* If all of them loop, the hypothesis has yet to find what the class does. */
    growth->wants_neutral = growth->loops.len >= MAX(FEWEST_LOOPS, callins / 3) &&
                            growth->loops.len < callins && growth->mealy->states > 1;
}

void growth_measure(struct growth *growth, const struct table *table, struct alphabet *alphabet,
                    const struct seen *seen, double tests)
{
    *growth = (struct growth){guess_hypothesis(table), table->columns.len, table->bound,
                              .closed = tests > 0};
    const struct mealy *mealy = growth->mealy;
    find_inline_callbacks(growth, alphabet, seen);
    for (uint32_t state = 0; state < mealy->states; state++) {
        growth->due += !mealy_at_rest(mealy, state);
        growth->due_inline += growth_is_due(mealy, state, &growth->inline_callbacks);
    }
    bool is_long = tests >= GROWTH_LONG_CHECK;
    if (is_long)
        find_loops(growth);
    if (mealy->states < GROWTH_FEWEST_STATES)
        return;
    /* Whoever has written an `overlap` line knows about it. */
    growth->wants_overlap = !mealy->letters->limits_overlap && 2 * growth->due > mealy->states &&
                            (is_long || mealy->states >= MANY_STATES);
    growth->wants_inline =
        4 * growth->due_inline >= mealy->states || (growth->due_inline && growth->wants_overlap);
}

void growth_free(struct growth *growth)
{
    mealy_free(growth->mealy);
    VEC_FREE(&growth->inline_callbacks);
    VEC_FREE(&growth->loops);
    *growth = (struct growth){0};
}

char *growth_summary(const struct growth *growth)
{
    uint32_t states = growth->mealy->states;
    const char *so_far = growth->closed ? "" : " so far";
    if (growth->due_inline && (growth->wants_inline || !growth_has_cure(growth)))
        return xasprintf("%u of %u states%s only wait for a callback that came inside its callin",
                         growth->due_inline, states, so_far);
    if (growth->wants_overlap)
        return xasprintf("in %u of %u states%s a callback is still due", growth->due, states,
                         so_far);
    return xasprintf("the check is long, and %zu callins change none of the %u states",
                     growth->loops.len, states);
}

static struct estimate estimate_with(const struct growth *growth, const struct cure *cure)
{
    return growth_estimate(growth->mealy, cure, growth->bound, growth->columns);
}

static double runs_of(struct estimate estimate)
{
    return estimate.cells + estimate.tests * RUNS_PER_TEST;
}

double growth_runs(const struct growth *growth)
{
    return runs_of(estimate_with(growth, &(struct cure){0}));
}

/* The estimate knows only the table's states, so it is a lower figure while the table grows. */
static void offer(const struct growth *growth, const struct run_source *run_source,
                  struct advice *advice, const char *line, const struct cure *cure, const char *why)
{
    struct estimate then = estimate_with(growth, cure);
    diagnosis_suggest(
        advice, run_source, line,
        "%s. Expect %s %u state%s, with %u at rest; the states so far take about %.0f runs "
        "instead of %.0f.",
        why, growth->closed ? "about" : "at least", then.kept, text_plural(then.kept), then.resting,
        runs_of(then), growth_runs(growth));
}

void growth_suggest_inline(const struct growth *growth, const struct run_source *run_source,
                           struct advice *advice)
{
    if (!growth->inline_callbacks.len)
        return;
    AUTO_FREE char *names = symvec_join(&growth->inline_callbacks, ", ");
    AUTO_FREE char *why =
        xasprintf("%s came before the callin returned, where no client can act", names);
    offer(growth, run_source, advice, "inline",
          &(struct cure){.inline_callbacks = &growth->inline_callbacks}, why);
}

static void suggest_overlap(const struct growth *growth, const struct run_source *run_source,
                            struct advice *advice)
{
    static const char *const lines[] = {"overlap 0", "overlap 1"};
    static const char *const whys[] = {
        "This makes no call while a callback is due, and learns where the object comes to rest",
        "This makes one call at most while callbacks are due, which still shows each race of two",
    };
    struct cure cure = {.limits_overlap = true, .overlap = 1};
    uint32_t left = estimate_with(growth, &cure).states;
    for (int i = 0; i < 2; i++) {
        cure.overlap = left > STILL_LARGE ? i : 1 - i;
        offer(growth, run_source, advice, lines[cure.overlap], &cure, whys[cure.overlap]);
    }
}

void growth_suggest(const struct growth *growth, const struct run_source *run_source,
                    struct advice *advice)
{
    if (growth->wants_inline)
        growth_suggest_inline(growth, run_source, advice);
    if (growth->wants_overlap)
        suggest_overlap(growth, run_source, advice);
    if (!growth->wants_neutral)
        return;
    CLEANUP(strbuf_free) struct strbuf line = {0};
    offer(growth, run_source, advice,
          suggest_add(&line, "neutral", growth->loops.at, growth->loops.len, ""),
          &(struct cure){.neutral = &growth->loops},
          "These loop wherever they are allowed, so they can be tested less deeply");
}
