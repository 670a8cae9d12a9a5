#include "scaffold/summary.h"

#include "base/strbuf.h"
#include "base/text.h"

enum {
    /* So that the summary fits on a screen. */
    MOST_REASONS = 16,
    MOST_NAMES = 5, /* in one list; the others are counted */
};

static char *join_few(const SymVec *names, const char *separator)
{
    SymVec first = {.at = names->at, .len = MIN(names->len, (size_t)MOST_NAMES)};
    AUTO_FREE char *few = symvec_join(&first, separator);
    return names->len > MOST_NAMES ? xasprintf("%s and %zu more", few, names->len - MOST_NAMES)
                                   : xstrdup(few);
}

/* Whether the first session has ended with just the methods that are chosen now. */
static bool is_learned(const struct trial_result *result)
{
    VEC_FOREACH (verdict, &result->verdicts)
        if (verdict->chosen != verdict->is_learned)
            return false;
    return result->resting_states;
}

/* The callbacks that the chosen methods bring. */
static SymVec find_heard(const struct trial_result *result)
{
    if (is_learned(result))
        return symvec_copy(&result->learned);
    SymVec heard = symvec_copy(&result->unprompted);
    VEC_FOREACH (verdict, &result->verdicts)
        for (size_t i = 0; verdict->chosen && i < verdict->callbacks.len; i++)
            symvec_add(&heard, verdict->callbacks.at[i]);
    return heard;
}

static void mark(struct inventory_cut *cut, const struct candidate *candidate, Sym text)
{
    if (symvec_add(&cut->marked, candidate->id))
        VEC_PUSH(&cut->marks, text);
}

static void add_missing(SymVec *missing, const SymVec *wanted, const SymVec *present)
{
    VEC_FOREACH (name, wanted)
        if (symvec_find(present, *name) < 0)
            symvec_add(missing, *name);
}

/* The listeners that the harness passes, and that were never called. */
static void add_silence(struct strbuf *text, const struct trial_result *result, bool has_heard,
                        struct inventory_cut *cut)
{
    const struct trial *trial = result->trial;
    AUTO_VEC SymVec unheard = {0};
    VEC_FOREACH (step, &trial->setup)
        if (!has_heard || !trial_candidate(trial, *step)->is_inherited)
            add_missing(&unheard, &trial_candidate(trial, *step)->callbacks, &cut->callbacks);
    VEC_FOREACH (verdict, &result->verdicts)
        if (verdict->chosen)
            add_missing(&unheard, &verdict->candidate->callbacks, &cut->callbacks);
    if (has_heard && !unheard.len)
        return;
    AUTO_FREE char *names = join_few(&unheard, ", ");
    Sym gap =
        sym_format("%s%s came. %s", has_heard ? names : "No callback", has_heard ? " never" : "",
                   unheard.len ? "The likely reason is a sample argument: give the calls real ones."
                               : "No listener was found: register one that reports its calls.");
    strbuf_addf(text, "%s\n", sym_name(gap));
    mark(cut, trial_candidate(trial, trial->setup.at[0]), gap);
    VEC_FOREACH (verdict, &result->verdicts)
        if (verdict->chosen && verdict->candidate->has_arguments && unheard.len)
            mark(cut, verdict->candidate, sym_intern("these arguments are samples."));
}

static void add_list(struct strbuf *text, const char *reason, const SymVec *names)
{
    AUTO_FREE char *few = join_few(names, ", ");
    if (names->len)
        strbuf_addf(text, "%s: %s.\n", reason, few);
}

char *summary_of_gaps(const struct trial_result *result, struct inventory_cut *cut)
{
    struct strbuf text = {0};
    AUTO_VEC SymVec heard = find_heard(result), outside = {0}, throwing = {0}, lesser = {0};
    add_silence(&text, result, heard.len, cut);
    VEC_FOREACH (verdict, &result->verdicts) {
        if (verdict->chosen)
            add_missing(&outside, &verdict->callbacks, &heard);
        if (verdict->chosen || !verdict->is_missed)
            continue;
        const char *name = sym_name(verdict->method), *reason = sym_name(verdict->reason);
        if (verdict->is_ranked)
            strbuf_addf(&text, "%s is left out: it %s.\n", name, reason);
        else
            VEC_PUSH(verdict->usable ? &lesser : &throwing, verdict->method);
        const char *cure = verdict->usable ? "Take" : "Give it real arguments, and take";
        mark(cut, verdict->candidate,
             sym_format("%s %s. %s it out of `ignore` in purpose.conf.", name, reason, cure));
    }
    add_list(&text, "Came only with a call that is left out, or needs a higher `overlap`",
             &outside);
    add_list(&text, "Left out, since every call threw, probably for a sample argument", &throwing);
    add_list(&text, "Left out, since others have more effect", &lesser);
    if (cut->marked.len)
        strbuf_add(&text, "The places are marked with EDIT in the harness.\n");
    return strbuf_take(&text);
}

/* One line for each reason. */
static void add_left_out(struct strbuf *text, const Verdicts *verdicts)
{
    AUTO_VEC SymVec reasons = {0};
    VEC_FOREACH (verdict, verdicts)
        if (!verdict->chosen)
            symvec_add(&reasons, verdict->reason);
    for (size_t i = 0; i < MIN(reasons.len, (size_t)MOST_REASONS); i++) {
        AUTO_VEC SymVec methods = {0};
        VEC_FOREACH (verdict, verdicts)
            if (!verdict->chosen && verdict->reason == reasons.at[i])
                VEC_PUSH(&methods, verdict->method);
        AUTO_FREE char *names = join_few(&methods, " ");
        strbuf_addf(text, "%s\n  %s: %s", i ? "" : "\nLeft out:", names, sym_name(reasons.at[i]));
    }
    if (reasons.len > MOST_REASONS)
        strbuf_add(text, "\n  and more");
}

char *summary_of_choice(const struct trial_result *result)
{
    const Verdicts *verdicts = &result->verdicts;
    struct strbuf text = {0};
    strbuf_add(&text, "  callins:  ");
    VEC_FOREACH (verdict, verdicts)
        if (verdict->chosen)
            strbuf_addf(&text, " %s", sym_name(verdict->method));
    AUTO_VEC SymVec heard = find_heard(result);
    AUTO_FREE char *callbacks = symvec_join(&heard, " ");
    strbuf_addf(&text, "\n  callbacks: %s\n", heard.len ? callbacks : "none found");
    if (is_learned(result))
        strbuf_addf(&text, "A first session with these ended with %zu resting state%s.\n",
                    result->resting_states, text_plural(result->resting_states));
    else if (result->failure)
        strbuf_addf(&text, "A first session did not end: %s\n", sym_name(result->failure));
    strbuf_addf(&text, "Chosen of %zu method%s, in %zu runs:", verdicts->len,
                text_plural(verdicts->len), result->trial->runs);
    VEC_FOREACH (verdict, verdicts)
        if (verdict->chosen)
            strbuf_addf(&text, "\n  %s: %s", sym_name(verdict->method), sym_name(verdict->reason));
    add_left_out(&text, verdicts);
    return strbuf_take(&text);
}
