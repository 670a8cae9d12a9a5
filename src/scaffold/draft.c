#include "scaffold/draft.h"

#include "base/duration.h"
#include "base/words.h"
#include "scaffold/summary.h"

enum {
    MOST_SPARES = 8,    /* more would bury the callins */
    TIMEOUT_FACTOR = 3, /* times the slowest callback, for a slower machine */
    TIMEOUT_STEP_MS = 50,
    FREE_TIMEOUT_MS = 500, /* the default, which costs nothing where a wait can tell it is quiet */
};

static void add_all(SymVec *to, const SymVec *more)
{
    VEC_FOREACH (each, more)
        symvec_add(to, *each);
}

/* Adds nothing if there are no names, and empties the list. */
static void add_list(struct strbuf *lines, const char *reason, const char *command, SymVec *names)
{
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_add(&line, command);
    VEC_FOREACH (name, names)
        words_append(&line, sym_name(*name));
    if (names->len)
        strbuf_addf(lines, "# %s\n%s\n", reason, line.at);
    VEC_FREE(names);
}

static void add_timing(struct strbuf *lines, const struct trial *trial)
{
    uint32_t least = trial_has_slow_quiets(trial) ? TIMEOUT_STEP_MS : FREE_TIMEOUT_MS;
    uint32_t steps = (TIMEOUT_FACTOR * trial->slowest_ms + TIMEOUT_STEP_MS - 1) / TIMEOUT_STEP_MS;
    if (trial->slowest_ms)
        strbuf_addf(lines, "# The slowest callback in the trial took %u ms.\n",
                    (unsigned)trial->slowest_ms);
    else
        strbuf_add(lines, "# No callback in the trial had to be waited for.\n");
    strbuf_addf(lines, "timeout %s\n", duration_format(MAX(least, steps * TIMEOUT_STEP_MS)).text);
    if (trial->link->clock)
        strbuf_add(
            lines,
            "# The class left a timer running. The callin `elapse` lets it fire.\nclock virtual\n");
    if (trial->waited_ms > trial->run_ms * trial->runs)
        strbuf_addf(lines, "# Waits take real time, which several harnesses can share.\njobs %d\n",
                    DRAFT_JOBS);
}

/* The lines that the first session begins with. */
static void add_lines(struct strbuf *lines, const struct trial_result *result)
{
    const struct trial *trial = result->trial;
    SymVec neutral = {0}, final = {0}, early = {0}, endless = symvec_copy(&trial->endless);
    add_timing(lines, trial);
    VEC_FOREACH (callback, &trial->early) {
        bool recurs = false;
        VEC_FOREACH (verdict, &result->verdicts)
            recurs |=
                verdict->method == *callback || symvec_find(&verdict->callbacks, *callback) >= 0;
        if (!recurs)
            VEC_PUSH(&early, *callback);
    }
    add_list(lines, "This comes only while the object is set up.", "ignore", &early);
    add_list(lines, "This keeps coming for as long as the object works.", "ignore", &endless);
    VEC_FOREACH (verdict, &result->verdicts) {
        if (!verdict->is_ranked)
            continue;
        const struct call_record *record =
            &trial->records[verdict->candidate - trial_candidate(trial, 0)];
        if (record->blocks_again)
            strbuf_addf(lines, "# A second call blocks.\nlimit 1 %s\n", sym_name(verdict->method));
        if (record->is_final)
            VEC_PUSH(&final, verdict->method);
        if (!verdict->observed)
            continue;
        strbuf_addf(lines, "%ssplit %s by result\n",
                    neutral.len ? "" : "# What these return shows the state.\n",
                    sym_name(verdict->method));
        VEC_PUSH(&neutral, verdict->method);
    }
    add_list(lines, "These changed no state in the trial.", "neutral", &neutral);
    add_list(lines, "A call after one of these ended the process.", "final", &final);
}

static void add_splits(struct strbuf *lines, const SymVec *splits, const SymVec *heard)
{
    VEC_FOREACH (callback, splits)
        if (symvec_find(heard, *callback) >= 0)
            strbuf_addf(lines, "# The values of this flow are states.\nsplit %s by value\n",
                        sym_name(*callback));
}

/* Puts the chosen methods into the cut, and those that the user may want beside them. */
static void add_callins(const struct trial_result *result, struct inventory_cut *cut,
                        struct strbuf *lines)
{
    SymVec spares = {0}, namesakes = {0};
    bool is_learned = result->lines || result->failure; /* the first session needs no spares */
    VEC_FOREACH (verdict, &result->verdicts) {
        bool is_spare =
            verdict->is_ranked || (is_learned && verdict->is_missed && spares.len < MOST_SPARES);
        is_spare |= result->trial->link->clock && verdict->method == sym_intern("elapse");
        if (!verdict->chosen && !is_spare)
            continue;
        VEC_PUSH(&cut->callins, verdict->candidate->id);
        if (verdict->is_ranked)
            add_all(&cut->declared, &verdict->callbacks);
        bool is_namesake = symvec_find(&cut->callbacks, verdict->method) >= 0;
        if (!verdict->chosen)
            VEC_PUSH(is_namesake ? &namesakes : &spares, verdict->method);
    }
    add_list(lines, "To learn with one of these, take it out of this line.", "ignore", &spares);
    add_list(lines, "These are left out, but `ignore` would also hide their callbacks.", "limit 0",
             &namesakes);
}

struct draft draft_make(const struct trial_result *result, const char *here)
{
    const struct trial *trial = result->trial;
    struct draft draft = {0};
    CLEANUP(inventory_free_cut) struct inventory_cut cut = {.here = here};
    VEC_FOREACH (step, &trial->setup)
        VEC_PUSH(&cut.setup, trial_candidate(trial, *step)->id);
    add_all(&cut.declared, &result->unprompted);
    add_all(&cut.declared, &trial->early);
    add_all(&cut.declared, &trial->endless);
    add_all(&cut.declared, &result->learned);
    add_all(&cut.callbacks, &cut.declared);
    VEC_FOREACH (verdict, &result->verdicts) {
        add_all(&cut.callbacks, &verdict->callbacks);
        draft.has_callins |= verdict->chosen;
    }
    struct strbuf lines = {0};
    strbuf_addf(&lines, "\n%s", result->lines ? result->lines : "");
    if (!result->lines) {
        add_lines(&lines, result);
        add_splits(&lines, &trial->inventory->splits, &cut.callbacks);
    }
    add_callins(result, &cut, &lines);
    draft.lines = strbuf_take(&lines);
    draft.gaps = summary_of_gaps(result, &cut);
    draft.summary = summary_of_choice(result);
    draft.harness = inventory_render(trial->inventory, &cut);
    return draft;
}

void draft_free(struct draft *draft)
{
    free(draft->harness);
    free(draft->lines);
    free(draft->gaps);
    free(draft->summary);
}
