#include "scaffold/draft.h"

#include <stdlib.h>

#include "base/duration.h"
#include "base/text.h"
#include "base/words.h"
#include "base/xalloc.h"

enum {
    MOST_SPARES = 8,
    TIMEOUT_FACTOR = 4,
    TIMEOUT_STEP_MS = 50,
    SLOW_TIMEOUT_FACTOR = 3,
    LEAST_SLOW_TIMEOUT_MS = 50,
    LEAST_FREE_TIMEOUT_MS = 500,
};

/* The methods that are in the harness, and what is known of them together. */
struct contents {
    const struct trial_result *result;
    VEC(const struct method_verdict *) callins;
    SymVec names;     /* of their candidates */
    SymVec methods;   /* of all */
    SymVec chosen;    /* the methods that are not ignored */
    SymVec callbacks; /* of all */
    bool has_inline, has_late;
    bool is_validated; /* the callins are those that the validation has learned with */
};

static void add_all(SymVec *to, const SymVec *more)
{
    VEC_FOREACH (each, more)
        symvec_add(to, *each);
}

static void gather(struct contents *contents, struct draft *draft)
{
    const struct trial_result *result = contents->result;
    add_all(&contents->callbacks, &result->unprompted);
    add_all(&contents->callbacks, &result->early);
    add_all(&contents->callbacks, &result->endless);
    add_all(&draft->callbacks, &result->unprompted);
    SymVec heard = {0};
    contents->is_validated = result->resting_states;
    VEC_FOREACH (verdict, &result->verdicts) {
        add_all(&heard, &verdict->callbacks);
        contents->is_validated &= verdict->chosen == verdict->validated;
    }
    VEC_FOREACH (verdict, &result->verdicts) {
        /* `ignore` would take a callback of the same name with it. */
        bool is_spare = !verdict->chosen && verdict->matters && draft->spares.len < MOST_SPARES &&
                        symvec_find(&heard, verdict->method) < 0;
        if (!verdict->usable || !(verdict->chosen || is_spare))
            continue;
        VEC_PUSH(is_spare ? &draft->spares : &contents->chosen, verdict->method);
        VEC_PUSH(&contents->callins, verdict);
        VEC_PUSH(&contents->names, verdict->name);
        VEC_PUSH(&contents->methods, verdict->method);
        add_all(&contents->callbacks, &verdict->callbacks);
        if (verdict->chosen)
            add_all(&draft->callbacks, &verdict->callbacks);
        contents->has_inline |= verdict->has_inline;
        contents->has_late |= verdict->has_late;
    }
    VEC_FREE(&heard);
    draft->resting_states = contents->is_validated ? result->resting_states : 0;
    if (contents->is_validated && result->learned_callbacks.len) {
        draft->callbacks.len = 0;
        add_all(&draft->callbacks, &result->learned_callbacks);
    }
}

/* Adds nothing if there are no names. */
static void add_list(struct strbuf *lines, const char *reason, const char *command,
                     const SymVec *names)
{
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_add(&line, command);
    VEC_FOREACH (name, names)
        words_append(&line, sym_name(*name));
    if (names->len)
        strbuf_addf(lines, "# %s\n%s\n", reason, line.at);
}

static void add_timeout(struct strbuf *lines, const struct trial_result *result)
{
    uint32_t least = result->quiet_is_slow ? LEAST_SLOW_TIMEOUT_MS : LEAST_FREE_TIMEOUT_MS;
    uint32_t factor = result->quiet_is_slow ? SLOW_TIMEOUT_FACTOR : TIMEOUT_FACTOR;
    uint32_t steps = (factor * result->slowest_ms + TIMEOUT_STEP_MS - 1) / TIMEOUT_STEP_MS;
    if (result->slowest_ms)
        strbuf_addf(lines, "# The slowest callback in the trial took %u ms.\n",
                    (unsigned)result->slowest_ms);
    else
        strbuf_add(lines, "# No callback in the trial had to be waited for.\n");
    strbuf_addf(lines, "timeout %s\n", duration_format(MAX(least, steps * TIMEOUT_STEP_MS)).text);
}

static void add_getters(struct strbuf *lines, const struct contents *contents)
{
    SymVec neutral = {0}, final = {0};
    const char *comment = "# What these return shows the state.\n";
    VEC_FOREACH (each, &contents->callins) {
        const struct method_verdict *verdict = *each;
        if (verdict->observed) {
            strbuf_addf(lines, "%ssplit %s by result\n", comment, sym_name(verdict->method));
            comment = "";
        }
        if (verdict->neutral && verdict->matters)
            VEC_PUSH(&neutral, verdict->method);
        if (verdict->final)
            VEC_PUSH(&final, verdict->method);
    }
    add_list(lines, "These changed no state in the trial.", "neutral", &neutral);
    add_list(lines, "A call after one of these ended the process.", "final", &final);
    VEC_FREE(&neutral);
    VEC_FREE(&final);
}

static void add_counter(struct strbuf *lines, const struct contents *contents,
                        const struct method_verdict *verdict)
{
    const char *name = sym_name(verdict->method), *until = sym_name(verdict->until);
    bool is_clear = verdict->until_is_callin
                        ? symvec_find(&contents->chosen, verdict->until) >= 0
                        : verdict->until && symvec_find(&contents->methods, verdict->until) < 0;
    if (!is_clear)
        strbuf_addf(lines,
                    "# To repeat %s would make for states without end, or block.\nlimit 1 %s\n",
                    name, name);
    else
        strbuf_addf(
            lines,
            "# Each %s has its own %s, and no automaton can count them.\npending 1 %s until %s\n",
            name, until, name, until);
}

/* Says whether a callback from the constructor is left, which is due when a run begins. */
static bool add_ignored_callbacks(struct strbuf *lines, const struct contents *contents)
{
    SymVec early = {0};
    VEC_FOREACH (callback, &contents->result->early) {
        bool recurs = symvec_find(&contents->methods, *callback) >= 0;
        VEC_FOREACH (verdict, &contents->callins)
            recurs |= symvec_find(&(*verdict)->callbacks, *callback) >= 0;
        if (!recurs)
            VEC_PUSH(&early, *callback);
    }
    add_list(lines, "This comes only while the object is set up.", "ignore", &early);
    add_list(lines, "This keeps coming for as long as the object works.", "ignore",
             &contents->result->endless);
    bool is_left = early.len < contents->result->early.len;
    VEC_FREE(&early);
    return is_left;
}

/* An object with a periodic callback does not come to rest, so `overlap` would end all calls. */
static bool wants_overlap(const struct contents *contents, bool has_early)
{
    VEC_FOREACH (verdict, &contents->callins)
        if ((*verdict)->chosen && (*verdict)->is_periodic)
            return false;
    return !contents->result->is_periodic &&
           (has_early || contents->has_late || contents->result->unprompted.len);
}

static void add_accepted(struct strbuf *lines, const Refinements *accepted)
{
    VEC_FOREACH (refinement, accepted) {
        AUTO_FREE char *why = text_clean(refinement->why ? refinement->why : "");
        strbuf_addf(lines, "%s%s%s%s\n", *why ? "# " : "", why, *why ? "\n" : "", refinement->line);
    }
}

static char *write_lines(const struct contents *contents, struct draft *draft)
{
    struct strbuf lines = {0};
    add_timeout(&lines, contents->result);
    if (contents->result->waits_much)
        strbuf_add(&lines, "# Waits take real time, which several harnesses can share.\njobs 4\n");
    if (contents->has_inline)
        strbuf_add(&lines, "# Some callbacks come before their callin returns.\ninline\n");
    draft->has_overlap = wants_overlap(contents, add_ignored_callbacks(&lines, contents));
    if (draft->has_overlap && contents->result->is_large)
        strbuf_add(&lines, "# Calls before a late callback has come make for many states, or race "
                           "with it.\noverlap 0\n");
    else if (draft->has_overlap)
        strbuf_add(&lines, "# Some callbacks come later. One call at a time is tried before they "
                           "have.\noverlap 1\n");
    add_getters(&lines, contents);
    VEC_FOREACH (verdict, &contents->callins)
        if ((*verdict)->counts)
            add_counter(&lines, contents, *verdict);
    add_list(&lines, "These matter less. To learn with one of them, take it out of this line.",
             "ignore", &draft->spares);
    if (contents->is_validated)
        add_accepted(&lines, &contents->result->accepted);
    return strbuf_take(&lines);
}

struct draft draft_make(const struct harness_outline *outline, const struct trial_result *result,
                        const char *here)
{
    struct draft draft = {0};
    struct contents contents = {.result = result};
    gather(&contents, &draft);
    SymVec declared = symvec_copy(&draft.callbacks);
    add_all(&declared, &result->early);
    add_all(&declared, &result->endless);
    VEC_FOREACH (verdict, &contents.callins)
        if ((*verdict)->counts && (*verdict)->until && !(*verdict)->until_is_callin)
            symvec_add(&declared, (*verdict)->until);
    struct outline_cut cut = {&contents.names, &result->setup, &contents.callbacks, &declared,
                              here};
    AUTO_FREE char *harness = outline_render(outline, &cut);
    AUTO_FREE char *lines = write_lines(&contents, &draft);
    draft.harness = outline_rename(outline, harness);
    draft.lines = outline_rename(outline, lines);
    VEC_FREE(&declared);
    VEC_FREE(&contents.callins);
    VEC_FREE(&contents.names);
    VEC_FREE(&contents.methods);
    draft.callins = contents.chosen;
    VEC_FREE(&contents.callbacks);
    return draft;
}

void draft_free(struct draft *draft)
{
    free(draft->harness);
    free(draft->lines);
    VEC_FREE(&draft->callins);
    VEC_FREE(&draft->callbacks);
    VEC_FREE(&draft->spares);
}
