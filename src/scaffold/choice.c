#include "scaffold/choice.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/xalloc.h"
#include "scaffold/merit.h"
#include "scaffold/verbs.h"

enum {
    MOST_ACTIONS = 7,
    FEW_ACTIONS = 4,   /* up to here, it is enough that a method changes what a getter returns */
    MOST_THROWERS = 2, /* of those that do nothing but throw in some states */
    MOST_GETTERS = 3,
    DELAY_MS = 80,
    UNUSUAL = 100, /* is added to the priority of a method that has no usual verb */
    FALLBACK_ACTIONS = 3,
};

static void note_callbacks(const struct survey_state *state, int candidate,
                           struct method_verdict *verdict)
{
    const struct survey_cell *cell = &state->cells[candidate];
    VEC_FOREACH (callback, &cell->inside)
        symvec_add(&verdict->callbacks, *callback);
    VEC_FOREACH (callback, &cell->later)
        if (symvec_find(&state->rest.later, *callback) < 0) {
            symvec_add(&verdict->callbacks, *callback);
            verdict->has_late = true;
        }
    verdict->has_inline |= cell->inside.len > 0;
    verdict->is_periodic |= cell->goes_on && !state->rest.goes_on;
}

/* What can be said of a candidate whichever others are chosen. */
static struct method_verdict describe(const struct choice *choice, int index)
{
    const struct trial_survey *survey = choice->survey;
    const struct candidate *candidate = candidate_at(choice, index);
    struct method_verdict verdict = {.method = candidate->method,
                                     .name = candidate->name,
                                     .call = xstrdup(candidate->call),
                                     .final = survey->trial->fatal[index],
                                     .neutral = candidate->role == ROLE_GETTER ||
                                                candidate->role == ROLE_ACTION};
    bool varies = false;
    Sym result = SYM_NONE;
    for (size_t s = 0; s < survey->states.len && survey_is_open(survey, index); s++) {
        const struct survey_state *state = &survey->states.at[s];
        const struct survey_cell *cell = &state->cells[index];
        if (!cell->known || cell->threw)
            continue;
        varies |= verdict.usable && cell->detail != result;
        result = cell->detail;
        verdict.usable = true;
        note_callbacks(state, index, &verdict);
        /* A session stops at a false `neutral`, so only a getter has the benefit of the doubt. */
        bool is_trusted = candidate->role == ROLE_GETTER || (state->is_busy && s > 0);
        verdict.neutral &=
            !survey_is_heard(state, index) &&
            (cell->next == SURVEY_UNTRIED ? is_trusted : cell->next == at_rest(survey, s));
    }
    verdict.neutral &= !verdict.final;
    verdict.observed = verdict.neutral && varies;
    return verdict;
}

static bool are_synonyms(const struct choice *choice, int one, int other, bool with_result)
{
    if (choice->verdicts[one].neutral != choice->verdicts[other].neutral)
        return false;
    for (size_t s = 0; s < choice->survey->states.len; s++) {
        const struct survey_cell *a = cell_at(choice, s, one), *b = cell_at(choice, s, other);
        if (a->known && b->known &&
            (survey_hash(a, with_result) != survey_hash(b, with_result) ||
             (a->next >= 0 && b->next >= 0 && a->next != b->next)))
            return false;
    }
    return true;
}

/* Marks the states that the chosen callins reach. */
static void reach(const struct choice *choice, int state, bool *reached)
{
    if (state < 0 || reached[state])
        return;
    reached[state] = true;
    reach(choice, choice->survey->states.at[state].rest.next, reached);
    for (int i = 0; i < choice->survey->count; i++) {
        const struct survey_cell *cell = cell_at(choice, (size_t)state, i);
        if (!choice->verdicts[i].chosen || !cell->known)
            continue;
        reach(choice, cell->next, reached);
        reach(choice, cell->busy, reached);
    }
}

static char *explain(const struct choice *choice, int index, struct evidence evidence)
{
    const struct method_verdict *verdict = &choice->verdicts[index];
    AUTO_FREE char *callbacks = symvec_join(&verdict->callbacks, ", ");
    if (verdict->callbacks.len)
        return xasprintf("brings %s", callbacks);
    if (evidence.merit >= MERIT_CALLBACK)
        return xstrdup("changes which callbacks come");
    if (evidence.merit == MERIT_THROWS)
        return xstrdup("throws in some states");
    if (evidence.merit == MERIT_NONE)
        return xstrdup(verdict->observed ? "shows the state" : "made no difference");
    return xasprintf("changes what %s %s", sym_name(choice->verdicts[evidence.other].method),
                     evidence.merit == MERIT_CHANGES_GETTER ? "returns" : "does");
}

static size_t count_new(const struct choice *choice, int index)
{
    size_t count = 0;
    VEC_FOREACH (callback, &choice->verdicts[index].callbacks)
        count += symvec_find(&choice->covered, *callback) < 0;
    return count;
}

static void choose(struct choice *choice, int index, char *reason)
{
    struct method_verdict *verdict = &choice->verdicts[index];
    free(verdict->reason);
    verdict->reason = reason;
    choice->actions += !verdict->neutral;
    verdict->priority = merit_has_usual_verb(choice, index) ? verbs_find(verdict->method)
                                                            : UNUSUAL + choice->actions;
    verdict->chosen = verdict->matters = choice->has_any = true;
    VEC_FOREACH (callback, &verdict->callbacks)
        symvec_add(&choice->covered, *callback);
}

/* Whether all that the call brings has to be waited for. Each such wait may cost real time. */
static bool is_delayed(const struct choice *choice, int index)
{
    bool delayed = false;
    VEC_FOREACH (state, &choice->survey->states) {
        const struct survey_cell *cell = &state->cells[index];
        if (state->is_busy || !survey_is_heard(state, index))
            continue;
        if (cell->inside.len || cell->delay_ms < DELAY_MS)
            return false;
        delayed = true;
    }
    return delayed && !candidate_at(choice, index)->callbacks.len;
}

/* Whether a reader would miss the candidate, even though a chosen one does the same. */
static bool is_looked_for(const struct choice *choice, int index, int chosen)
{
    const struct method_verdict *verdict = &choice->verdicts[index];
    if (choice->actions > FEW_ACTIONS || verdict->neutral)
        return false;
    return (verbs_is_plain(verdict->method) && merit_has_usual_verb(choice, index)) ||
           (verbs_is_failure(verdict->method) &&
            !verbs_is_failure(choice->verdicts[chosen].method));
}

/* Why the candidate is not needed beside those that are chosen, or NULL. */
static char *find_objection(struct choice *choice, int index, struct evidence evidence)
{
    enum merit merit = evidence.merit;
    struct method_verdict *verdict = &choice->verdicts[index];
    for (int i = 0; i < choice->survey->count; i++)
        if (choice->verdicts[i].chosen && (choice->verdicts[i].method == verdict->method ||
                                           (!is_looked_for(choice, index, i) &&
                                            are_synonyms(choice, i, index, verdict->observed))))
            return xasprintf("does the same as %s", sym_name(choice->verdicts[i].method));
    verdict->matters = true;
    AUTO_FREE char *reason = explain(choice, index, evidence);
    /* If there are too many states, others make way for this one in the validation. */
    if (evidence.is_usual && choice->actions <= MOST_ACTIONS)
        return NULL;
    if (merit == MERIT_CALLBACK && !count_new(choice, index) && is_delayed(choice, index))
        return xasprintf("%s, but others do so with no delay", reason);
    int most = merit_rank(evidence) == MERIT_CHANGES_GETTER
                   ? FEW_ACTIONS
                   : MOST_ACTIONS + (merit == MERIT_NEW_CALLBACK);
    if ((merit == MERIT_THROWS && choice->throwers == MOST_THROWERS) ||
        (!verdict->neutral && choice->actions >= most))
        return xasprintf("%s, but there are enough callins", reason);
    return NULL;
}

/* Chooses what it takes to get to the state. */
static void choose_path(struct choice *choice, size_t state, int goal)
{
    VEC_FOREACH (step, &choice->survey->states.at[state].word) {
        bool is_needed = *step != TRIAL_REST && choice->verdicts[*step].usable;
        for (int i = 0; is_needed && i < choice->survey->count; i++)
            is_needed = !choice->verdicts[i].chosen ||
                        choice->verdicts[i].method != choice->verdicts[*step].method;
        if (!is_needed)
            continue;
        choose(choice, *step,
               choice->verdicts[*step].callbacks.len
                   ? explain(choice, *step, (struct evidence){0})
                   : xasprintf("changes what %s does", sym_name(choice->verdicts[goal].method)));
        choice->verdicts[*step].is_main |= choice->verdicts[goal].is_main;
    }
}

static bool wins_tie(const struct choice *choice, int later, int earlier, enum merit merit)
{
    /* A name such as onLayout is mostly for a framework to call. */
    bool is_hook = verbs_is_hook(candidate_at(choice, later)->method);
    if (is_hook != verbs_is_hook(candidate_at(choice, earlier)->method))
        return !is_hook;
    if (merit == MERIT_NEW_CALLBACK && count_new(choice, later) != count_new(choice, earlier))
        return count_new(choice, later) > count_new(choice, earlier);
    return verbs_find(candidate_at(choice, later)->method) &&
           !verbs_find(candidate_at(choice, earlier)->method);
}

/* Decides on the candidate with the best merit, and says whether there was one. */
static bool decide_next(struct choice *choice)
{
    struct evidence best = {0};
    int index = 0;
    for (int i = 0; i < choice->survey->count; i++) {
        const struct method_verdict *verdict = &choice->verdicts[i];
        struct evidence own = verdict->usable && !verdict->reason && !verdict->observed
                                  ? merit_weigh(choice, i)
                                  : (struct evidence){0};
        if (own.merit &&
            (merit_rank(own) > merit_rank(best) ||
             (merit_rank(own) == merit_rank(best) && wins_tie(choice, i, index, own.merit)))) {
            index = i;
            best = own;
        }
    }
    if (!best.merit)
        return false;
    choice->verdicts[index].reason = find_objection(choice, index, best);
    if (choice->verdicts[index].reason)
        return true;
    choice->verdicts[index].is_main = best.is_usual || best.merit == MERIT_NEW_CALLBACK;
    choose(choice, index, explain(choice, index, best));
    choice->throwers += best.merit == MERIT_THROWS;
    bool reached[SURVEY_MOST_STATES] = {0};
    reach(choice, 0, reached);
    if (!reached[best.state])
        choose_path(choice, best.state, index);
    return true;
}

/* Whether the getter's result differs between states that the chosen callins reach. */
static bool varies(const struct choice *choice, int index, const bool *reached)
{
    const struct survey_cell *first = NULL;
    for (size_t s = 0; s < choice->survey->states.len; s++) {
        const struct survey_cell *cell = cell_at(choice, s, index);
        first = first || !cell->known || !reached[s] ? first : cell;
        if (reached[s] && cell->known &&
            (cell->threw != first->threw || cell->detail != first->detail))
            return true;
    }
    return false;
}

static void choose_getters(struct choice *choice)
{
    bool reached[SURVEY_MOST_STATES] = {0};
    reach(choice, 0, reached);
    for (int i = 0, getters = 0; i < choice->survey->count; i++) {
        struct method_verdict *verdict = &choice->verdicts[i];
        if (!verdict->observed || verdict->reason)
            continue;
        if (symvec_find(&choice->covered, verdict->method) >= 0)
            verdict->reason = xstrdup("shows the state, but has the name of a callback");
        else if (!varies(choice, i, reached))
            verdict->reason = xstrdup("shows nothing that the chosen callins change");
        else
            verdict->reason = find_objection(choice, i, (struct evidence){0});
        if (!verdict->reason && getters++ >= MOST_GETTERS)
            verdict->reason = xstrdup("shows the state, but there are enough getters");
        if (!verdict->reason)
            choose(choice, i, xstrdup("shows the state"));
    }
}

void choice_narrow_callbacks(const struct trial_survey *survey, struct method_verdict *verdicts)
{
    const struct choice *choice = &(struct choice){.survey = survey, .verdicts = verdicts};
    bool reached[SURVEY_MOST_STATES] = {0};
    reach(choice, 0, reached);
    for (int i = 0; i < choice->survey->count; i++) {
        struct method_verdict *verdict = &choice->verdicts[i], narrow = {0};
        for (size_t s = 0; verdict->chosen && s < choice->survey->states.len; s++)
            if (reached[s])
                note_callbacks(&choice->survey->states.at[s], i, &narrow);
        if (!narrow.callbacks.len)
            continue;
        VEC_FREE(&verdict->callbacks);
        verdict->callbacks = narrow.callbacks;
        free(verdict->reason);
        verdict->reason = explain(choice, i, (struct evidence){0});
    }
}

static char *explain_unusable(const struct choice *choice, int index)
{
    const struct trial *trial = choice->survey->trial;
    if (trial->flaws[index])
        return xstrdup(trial->flaws[index]);
    if (!survey_is_open(choice->survey, index))
        return xstrdup("is called once, in the constructor");
    Sym thrown = cell_at(choice, 0, index)->detail;
    return xasprintf("always throws %s", thrown ? sym_name(thrown) : "");
}

Verdicts choice_make(const struct trial_survey *survey)
{
    Verdicts verdicts = {0};
    struct choice choice = {.survey = survey};
    for (int i = 0; i < survey->count; i++)
        VEC_PUSH(&verdicts, describe(&choice, i));
    choice.verdicts = verdicts.at;
    while (decide_next(&choice))
        continue;
    choose_getters(&choice);
    /* A class may have no rules at all, and its typestate can say so. */
    for (int i = 0, left = choice.has_any ? 0 : FALLBACK_ACTIONS; i < survey->count; i++) {
        struct method_verdict *verdict = &verdicts.at[i];
        if (!verdict->reason)
            verdict->reason =
                verdict->usable ? xstrdup("made no difference") : explain_unusable(&choice, i);
        if (verdict->usable && !verdict->chosen && verdict->name == verdict->method && left-- > 0)
            verdict->chosen = true;
    }
    VEC_FREE(&choice.covered);
    return verdicts;
}
