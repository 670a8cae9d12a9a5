#include "scaffold/gaps.h"

#include "base/duration.h"
#include "base/strbuf.h"
#include "base/text.h"

enum {
    MOST_NAMES = 5 /* in one list; the rest is counted */
};

static void mark(struct inventory_cut *cut, const struct candidate *candidate, Sym text)
{
    if (symvec_add(&cut->marked, candidate->id))
        VEC_PUSH(&cut->marks, text);
}

static char *join_few(const SymVec *names)
{
    AUTO_FREE char *few =
        symvec_join(&(SymVec){names->at, MIN(names->len, (size_t)MOST_NAMES), 0}, ", ");
    return names->len > MOST_NAMES ? xasprintf("%s and %zu more", few, names->len - MOST_NAMES)
                                   : xstrdup(few);
}

static void add_unheard(const struct candidate *candidate, const struct inventory_cut *cut,
                        SymVec *unheard)
{
    VEC_FOREACH (callback, &candidate->callbacks)
        if (symvec_find(&cut->callbacks, *callback) < 0 && !candidate->is_inherited)
            symvec_add(unheard, *callback);
}

static char *guess_reason(const struct trial_result *result, bool has_listener)
{
    if (result->timer_ms)
        return xasprintf("A timer was still due in %s: give the object a shorter time, or add the "
                         "line `clock virtual`.",
                         duration_format(result->timer_ms).text);
    if (!has_listener)
        return xstrdup("No listener was found: register one that reports its calls.");
    return xstrdup("The likely reason is a sample argument: give the calls real ones.");
}

static void find_silence(const struct trial_result *result, const SymVec *heard,
                         struct inventory_cut *cut, StrVec *gaps)
{
    SymVec unheard = {0};
    VEC_FOREACH (candidate, &result->setup)
        add_unheard(*candidate, cut, &unheard);
    VEC_FOREACH (verdict, &result->verdicts)
        if (verdict->chosen)
            add_unheard(verdict->candidate, cut, &unheard);
    AUTO_FREE char *names = join_few(&unheard), *reason = guess_reason(result, unheard.len);
    if (!heard->len || unheard.len) {
        Sym gap =
            heard->len ? sym_format("%s never came.", names) : sym_intern("No callback came.");
        Sym text = sym_format("%s %s", sym_name(gap), reason);
        strvec_push(gaps, sym_name(text));
        mark(cut, result->setup.at[0], text);
        VEC_FOREACH (verdict, &result->verdicts)
            if (verdict->chosen && verdict->candidate->has_arguments && unheard.len &&
                !result->timer_ms)
                mark(cut, verdict->candidate, sym_intern("these arguments are samples."));
    }
    VEC_FREE(&unheard);
}

static void add_group(StrVec *gaps, const char *reason, SymVec *methods)
{
    AUTO_FREE char *names = join_few(methods);
    if (methods->len)
        strvec_take(gaps, xasprintf("%s: %s.", reason, names));
    VEC_FREE(methods);
}

void gaps_find(const struct trial_result *result, const SymVec *heard, struct inventory_cut *cut,
               StrVec *gaps)
{
    find_silence(result, heard, cut, gaps);
    SymVec lesser = {0}, throwing = {0}, outside = {0};
    VEC_FOREACH (verdict, &result->verdicts) {
        VEC_FOREACH (callback, &verdict->callbacks)
            if (verdict->chosen && symvec_find(heard, *callback) < 0)
                symvec_add(&outside, *callback);
        if (verdict->chosen || !verdict->is_missed)
            continue;
        const char *name = sym_name(verdict->method), *reason = sym_name(verdict->reason);
        if (verdict->is_ranked)
            strvec_take(gaps, xasprintf("%s is left out: it %s.", name, reason));
        else
            VEC_PUSH(verdict->usable ? &lesser : &throwing, verdict->method);
        const char *cure = verdict->usable ? "Take" : "Give it real arguments, and take";
        mark(cut, verdict->candidate,
             sym_format("%s %s. %s it out of `ignore` in purpose.conf.", name, reason, cure));
    }
    add_group(gaps, "Came in the trial, but need a call that is left out or a higher `overlap`",
              &outside);
    add_group(gaps, "Left out, since every call threw, probably for a sample argument", &throwing);
    add_group(gaps, "Left out, since others have more effect", &lesser);
}
