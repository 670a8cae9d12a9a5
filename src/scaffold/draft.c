#include "scaffold/draft.h"

#include "base/duration.h"
#include "base/words.h"
#include "scaffold/gaps.h"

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

static void add_timing(struct strbuf *lines, const struct trial_result *result)
{
    uint32_t least = result->quiet_is_slow ? TIMEOUT_STEP_MS : FREE_TIMEOUT_MS;
    uint32_t steps = (TIMEOUT_FACTOR * result->slowest_ms + TIMEOUT_STEP_MS - 1) / TIMEOUT_STEP_MS;
    if (result->slowest_ms)
        strbuf_addf(lines, "# The slowest callback in the trial took %u ms.\n",
                    (unsigned)result->slowest_ms);
    else
        strbuf_add(lines, "# No callback in the trial had to be waited for.\n");
    strbuf_addf(lines, "timeout %s\n", duration_format(MAX(least, steps * TIMEOUT_STEP_MS)).text);
    if (result->wait_ms > result->run_ms)
        strbuf_addf(lines, "# Waits take real time, which several harnesses can share.\njobs %d\n",
                    DRAFT_JOBS);
}

/* The lines that the first session begins with. */
static void add_lines(struct strbuf *lines, const struct trial_result *result)
{
    SymVec neutral = {0}, final = {0}, early = {0}, endless = symvec_copy(&result->endless);
    add_timing(lines, result);
    VEC_FOREACH (callback, &result->early) {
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
        if (verdict->is_ranked && verdict->blocks_again)
            strbuf_addf(lines, "# A second call blocks.\nlimit 1 %s\n", sym_name(verdict->method));
        if (verdict->is_ranked && verdict->is_final)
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

/* Puts the chosen methods into the cut, and those that the user may want beside them. */
static void add_callins(const struct trial_result *result, struct inventory_cut *cut,
                        struct draft *draft, struct strbuf *lines)
{
    SymVec spares = {0}, namesakes = {0};
    bool is_learned = result->lines || result->failure; /* the first session needs no spares */
    VEC_FOREACH (verdict, &result->verdicts) {
        bool is_spare =
            verdict->is_ranked || (is_learned && verdict->is_missed && spares.len < MOST_SPARES);
        if (!verdict->chosen && !is_spare)
            continue;
        VEC_PUSH(&cut->callins, verdict->candidate->id);
        if (verdict->is_ranked)
            add_all(&cut->declared, &verdict->callbacks);
        if (verdict->chosen) {
            VEC_PUSH(&draft->callins, verdict->method);
            add_all(&draft->callbacks, &verdict->callbacks);
        } else {
            bool is_namesake = symvec_find(&cut->callbacks, verdict->method) >= 0;
            VEC_PUSH(is_namesake ? &namesakes : &spares, verdict->method);
        }
    }
    add_list(lines, "To learn with one of these, take it out of this line.", "ignore", &spares);
    add_list(lines, "These are left out, but `ignore` would also hide their callbacks.", "limit 0",
             &namesakes);
}

struct draft draft_make(const struct inventory *inventory, const struct trial_result *result,
                        const char *here)
{
    struct draft draft = {.callbacks = symvec_copy(&result->unprompted),
                          .resting_states = result->resting_states};
    CLEANUP(inventory_free_cut) struct inventory_cut cut = {.here = here};
    VEC_FOREACH (candidate, &result->setup)
        VEC_PUSH(&cut.setup, (*candidate)->id);
    add_all(&cut.declared, &result->unprompted);
    add_all(&cut.declared, &result->early);
    add_all(&cut.declared, &result->endless);
    add_all(&cut.declared, &result->learned);
    add_all(&cut.callbacks, &cut.declared);
    VEC_FOREACH (verdict, &result->verdicts) {
        add_all(&cut.callbacks, &verdict->callbacks);
        if (verdict->chosen != verdict->is_learned)
            draft.resting_states = 0;
    }
    struct strbuf lines = {0};
    strbuf_addf(&lines, "\n%s", result->lines ? result->lines : "");
    if (!result->lines)
        add_lines(&lines, result);
    add_callins(result, &cut, &draft, &lines);
    if (draft.resting_states) {
        draft.callbacks.len = 0;
        add_all(&draft.callbacks, &result->learned);
    }
    gaps_find(result, &draft.callbacks, &cut, &draft.gaps);
    draft.harness = inventory_render(inventory, &cut);
    draft.lines = strbuf_take(&lines);
    return draft;
}

void draft_free(struct draft *draft)
{
    free(draft->harness);
    free(draft->lines);
    VEC_FREE(&draft->callins);
    VEC_FREE(&draft->callbacks);
    strvec_free(&draft->gaps);
}
