/* Suggests the lines that cut growth, each with what the hypothesis would come to under it. */
#include "base/text.h"
#include "diagnosis/causes.h"

enum {
    STILL_LARGE = 150 /* states under `overlap 1`, which nobody reads, so `overlap 0` goes first */
};

/* A zeroed one changes nothing. */
struct cure {
    const SymVec *inline_callbacks, *neutral;
    bool limits_overlap;
    uint32_t overlap;
};

struct estimate {
    uint32_t states;
    uint32_t kept, resting; /* of the hypothesis's states; `overlap` can make several of one */
    double runs;            /* for the table and the bound check */
};

/* A state of the restricted machine. */
struct place {
    uint32_t state;
    uint32_t early; /* see letters_too_early() */
};

struct restriction {
    const struct mealy *mealy;
    const struct cure *cure;
    VEC(struct place) places;
    VEC(struct origin) origins;
    VEC(struct transition) transitions;
    struct hash_map numbers; /* by place: its number + 1 */
};

static uint32_t after_callbacks(const struct mealy *mealy, uint32_t state, const SymVec *callbacks)
{
    for (uint32_t waits = 0; waits < mealy->states && growth_is_due(mealy, state, callbacks);
         waits++) {
        uint32_t next = mealy_at(mealy, state, mealy->letters->wait)->to;
        state = next == MEALY_END ? state : next;
    }
    return state;
}

static uint32_t number_of(struct restriction *it, struct place place, struct origin origin)
{
    uint64_t key = hash_pair(place.state, place.early);
    if (!hash_get(&it->numbers, key)) {
        VEC_PUSH(&it->places, place);
        VEC_PUSH(&it->origins, origin);
        hash_put(&it->numbers, key, (uint32_t)it->places.len);
    }
    return hash_get(&it->numbers, key) - 1;
}

static struct transition restrict_step(struct restriction *it, uint32_t from, Letter letter)
{
    const struct mealy *mealy = it->mealy;
    struct letters rule = *mealy->letters;
    rule.limits_overlap = it->cure->limits_overlap;
    rule.overlap = it->cure->overlap;
    struct place place = it->places.at[from];
    struct transition step = *mealy_at(mealy, place.state, letter);
    bool at_rest = mealy_at_rest(mealy, place.state), is_wait = letters_is_wait(&rule, letter);
    if (!is_wait && letters_too_early(&rule, place.early, at_rest))
        return (struct transition){MEALY_END, SYM_OUTSIDE};
    if (step.to == MEALY_END)
        return step;
    if (it->cure->inline_callbacks && !is_wait)
        step.to = after_callbacks(mealy, step.to, it->cure->inline_callbacks);
    uint32_t early = mealy_at_rest(mealy, step.to)
                         ? 0
                         : letters_count_early(&rule, place.early, at_rest, letter);
    step.to = number_of(it, (struct place){step.to, early}, (struct origin){from, letter});
    return step;
}

/* Restricts the hypothesis, without minimising it, and counts what learning that would take. */
static struct estimate estimate_with(const struct growth *growth, const struct cure *cure)
{
    const struct mealy *mealy = growth->mealy;
    struct letters letters = *mealy->letters;
    letters.at = xmemdup(letters.at, letters.len * sizeof *letters.at);
    letters.limits_overlap |= cure->limits_overlap;
    VEC_FOREACH (letter, &letters)
        letter->neutral |= cure->neutral && symvec_find(cure->neutral, letter->name) >= 0;
    size_t columns = growth->columns - (cure->neutral ? cure->neutral->len : 0);

    struct estimate estimate = {0};
    struct restriction it = {mealy, .cure = cure};
    bool *kept = xcalloc(mealy->states, sizeof *kept);
    number_of(&it, (struct place){0}, mealy->origins[0]);
    for (; estimate.states < it.places.len; estimate.states++) {
        uint32_t state = it.places.at[estimate.states].state;
        estimate.kept += !kept[state];
        estimate.resting += mealy_at_rest(mealy, state);
        kept[state] = true;
        for (size_t letter = 0; letter < letters.len; letter++) {
            VEC_PUSH(&it.transitions, restrict_step(&it, estimate.states, (Letter)letter));
            if (VEC_LAST(&it.transitions).to != MEALY_END && !letters.at[letter].neutral)
                estimate.runs += (double)columns;
        }
    }
    struct mealy restricted = {&letters, estimate.states, it.transitions.at, it.origins.at};
    estimate.runs += bound_check_total(&restricted, growth->bound) * RUNS_PER_TEST;
    free(kept);
    free(letters.at);
    VEC_FREE(&it.places);
    VEC_FREE(&it.origins);
    VEC_FREE(&it.transitions);
    hash_free(&it.numbers);
    return estimate;
}

/* The estimate knows only the table's states, so it is a lower figure while the table grows. */
static bool offer(struct experiment *experiment, char *line, const struct cure *cure,
                  const char *why)
{
    const struct growth *growth = experiment->evidence->growth;
    struct estimate then = estimate_with(growth, cure);
    experiment->advice->runs = estimate_with(growth, &(struct cure){0}).runs;
    return suggest(
        experiment, line,
        "%s. Expect %s %u state%s, with %u at rest; the states so far take about %.0f runs "
        "instead of %.0f.",
        why, growth->closed ? "about" : "at least", then.kept, text_plural(then.kept), then.resting,
        then.runs, experiment->advice->runs);
}

bool cause_inline_queue(struct experiment *experiment)
{
    const struct growth *growth = experiment->evidence->growth;
    AUTO_FREE char *names = symvec_join(&growth->inline_callbacks, ", ");
    AUTO_FREE char *why =
        xasprintf("%s came before the callin returned, where no client can act", names);
    if (!growth->inline_callbacks.len ||
        !offer(experiment, xstrdup("inline"),
               &(struct cure){.inline_callbacks = &growth->inline_callbacks}, why))
        return false;
    if (growth->due_inline)
        suggest_summary(experiment, ADVICE_GROWTH,
                        "%u of %u states%s only wait for a callback that came inside its callin",
                        growth->due_inline, growth->mealy->states, growth->closed ? "" : " so far");
    else
        suggest_summary(experiment, ADVICE_GROWTH,
                        "callbacks came inside their callins, and wait in line");
    return true;
}

static void offer_overlap(struct experiment *experiment)
{
    static const char *const whys[] = {
        "This makes no call while a callback is due, and learns where the object comes to rest",
        "This makes one call at most while callbacks are due, which still shows each race of two",
    };
    struct cure cure = {.limits_overlap = true, .overlap = 1};
    if (estimate_with(experiment->evidence->growth, &cure).states > STILL_LARGE)
        cure.overlap = 0;
    for (int i = 0; i < 2; i++, cure.overlap = !cure.overlap)
        offer(experiment, xasprintf("overlap %u", cure.overlap), &cure, whys[cure.overlap]);
}

/* The summary is about the first line that is wanted. */
bool cause_growth(struct experiment *experiment)
{
    const struct growth *growth = experiment->evidence->growth;
    if (growth->wants_overlap)
        suggest_summary(experiment, ADVICE_GROWTH, "in %u of %u states%s a callback is still due",
                        growth->due, growth->mealy->states, growth->closed ? "" : " so far");
    else
        suggest_summary(experiment, ADVICE_GROWTH,
                        "the check is long, and %zu callins change none of the %u states",
                        growth->loops.len, growth->mealy->states);
    if (growth->wants_inline)
        cause_inline_queue(experiment);
    if (growth->wants_overlap)
        offer_overlap(experiment);
    if (growth->wants_neutral)
        offer(experiment, suggest_line("neutral", growth->loops.at, growth->loops.len),
              &(struct cure){.neutral = &growth->loops},
              "These loop wherever they are allowed, so they can be tested less deeply");
    return true;
}
