#include "diagnosis/growth.h"

enum {
    MANY_STATES =
        32, /* from here on `overlap` is worth what it leaves out, even if the check is short */
    FEWEST_LOOPS = 4, /* fewer neutral callins save little */
};

bool growth_is_due(const struct mealy *mealy, uint32_t state, const SymVec *callbacks)
{
    return !mealy_at_rest(mealy, state) &&
           outputs_within_any(mealy_at(mealy, state, mealy->letters->wait)->answer, callbacks);
}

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
