#include "scaffold/choice.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/text.h"
#include "base/xalloc.h"
#include "scaffold/verbs.h"

enum {
    MOST_ACTIONS = 7,
    FEW_ACTIONS = 4,   /* up to here, it is enough that a method changes what a getter returns */
    MOST_THROWERS = 2, /* of those that do nothing but throw in some states */
    MOST_GETTERS = 3,
    MOST_RESTING_STATES = 14, /* by the survey, which misses some */

    DELAY_MS = 80,
    UNUSUAL = 100, /* is added to the priority of a method that has no usual verb */
    FALLBACK_ACTIONS = 3,
    REFINEMENTS = 3,
};

/* Why a candidate would be chosen, the best reason last. */
enum merit {
    MERIT_NONE,
    MERIT_CHANGES_GETTER,
    MERIT_THROWS,
    MERIT_CHANGES_CALLIN,
    MERIT_CALLBACK,

    MERIT_STOPS_CALLBACK, /* it brings none, but changes those that are due */
    MERIT_NEW_CALLBACK,
};

struct evidence {
    enum merit merit;
    size_t state;  /* where it showed */
    int other;     /* the candidate whose answer it changed */
    bool is_usual; /* its name has a usual verb, which puts it after the new callbacks */
    bool is_minor; /* it counts no more than a change of a getter */
};

static int rank_of(struct evidence evidence)
{
    if (evidence.is_minor)
        return MIN((int)evidence.merit, (int)MERIT_CHANGES_GETTER);
    if (evidence.merit == MERIT_NEW_CALLBACK)
        return 2 * MERIT_NEW_CALLBACK;
    return (int)evidence.merit + (evidence.is_usual ? MERIT_NEW_CALLBACK : 0);
}

struct choice {
    const struct trial_survey *survey;
    struct method_verdict *verdicts;
    SymVec covered; /* the callbacks that the chosen ones bring */
    int actions, throwers;
    bool has_any;
};

static const struct candidate *candidate_at(const struct choice *choice, int index)
{
    return &choice->survey->trial->outline->candidates.at[index];
}

static const struct survey_cell *cell_at(const struct choice *choice, size_t state, int candidate)
{
    return &choice->survey->states.at[state].cells[candidate];
}

/* Where the state leads with no call. */
static int at_rest(const struct trial_survey *survey, size_t state)
{
    return survey->states.at[state].is_busy ? survey->states.at[state].rest.next : (int)state;
}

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

static struct evidence find_change(const struct choice *choice, size_t from, int next)
{
    struct evidence best = {.state = from};
    int otherwise = at_rest(choice->survey, from);
    for (int i = 0; next >= 0 && otherwise >= 0 && i < choice->survey->count; i++) {
        const struct survey_cell *before = cell_at(choice, (size_t)otherwise, i),
                                 *after = cell_at(choice, (size_t)next, i);
        const struct method_verdict *other = &choice->verdicts[i];
        enum merit merit = other->observed ? MERIT_CHANGES_GETTER
                           : other->chosen ? MERIT_CHANGES_CALLIN
                                           : MERIT_NONE;
        if (merit > best.merit && before->known && after->known &&
            survey_hash(before, other->observed) != survey_hash(after, other->observed))
            best = (struct evidence){merit, from, .other = i};
    }
    return best;
}

/* Whether the callback tells of the end of the candidate's promise, and that is no usual call. */
static bool is_end_of(const struct candidate *candidate, Sym callback)
{
    const char *name = sym_name(candidate->name);
    if (verbs_is_plain(candidate->method) || !text_starts_with(sym_name(callback), name))
        return false;
    const char *end = sym_name(callback) + strlen(name);
    return strcmp(end, "_done") == 0 || strcmp(end, "_failed") == 0;
}

static bool is_end_of_any(const struct choice *choice, Sym callback)
{
    VEC_FOREACH (candidate, &choice->survey->trial->outline->candidates)
        if (is_end_of(candidate, callback))
            return true;
    return false;
}

/* Whether all that the call brings is the end of its own promise, as with any asynchronous query.
 */
static bool only_ends_itself(const struct choice *choice, const struct survey_state *state,
                             int index)
{
    const struct survey_cell *cell = &state->cells[index];
    bool has_end = false;
    VEC_FOREACH (callback, &cell->later)
        has_end |= is_end_of(candidate_at(choice, index), *callback);
    return has_end && !cell->inside.len && cell->later.len == state->rest.later.len + 1;
}

static bool brings_new(const struct choice *choice, const SymVec *callbacks, const SymVec *due)
{
    VEC_FOREACH (callback, callbacks)
        if (symvec_find(&choice->covered, *callback) < 0 && symvec_find(due, *callback) < 0 &&
            !is_end_of_any(choice, *callback))
            return true;
    return false;
}

/* As setText is after onTextChanged. */
static bool is_named_after_callback(const struct method_verdict *verdict)
{
    const char *name = sym_name(verdict->method);
    VEC_FOREACH (callback, &verdict->callbacks)
        if (text_starts_with(name, "set") && name[3] && strstr(sym_name(*callback), name + 3))
            return true;
    return false;
}

/* Only one method has the benefit of each verb. */
static bool has_usual_verb(const struct choice *choice, int index)
{
    int verb = verbs_find(candidate_at(choice, index)->method);
    for (int i = 0; verb && i < choice->survey->count; i++)
        if (i != index && choice->verdicts[i].chosen &&
            verbs_find(candidate_at(choice, i)->method) == verb)
            return false;
    return verb || is_named_after_callback(&choice->verdicts[index]);
}

static bool is_setting(const struct choice *choice, int index)
{
    const struct candidate *candidate = candidate_at(choice, index);
    const struct survey_state *start = choice->survey->states.at;
    /* Whatever its name, it is an action if it takes a new object elsewhere, with a callback. */
    if (is_named_after_callback(&choice->verdicts[index]) ||
        (!start->is_busy && survey_is_heard(start, index) && start->cells[index].next > 0))
        return false;
    return candidate->role == ROLE_ACCESSOR ||
           (candidate->role == ROLE_FUNCTION && !choice->verdicts[index].callbacks.len &&
            text_starts_with(sym_name(candidate->method), "set"));
}

static struct evidence weigh(const struct choice *choice, int index)
{
    struct evidence best = {0};
    bool throws = false;
    for (size_t s = 0; s < choice->survey->states.len; s++)
        throws |= cell_at(choice, s, index)->threw &&
                  !trial_lacks_value(cell_at(choice, s, index)->detail);
    for (size_t s = 0; s < choice->survey->states.len; s++) {
        const struct survey_state *state = &choice->survey->states.at[s];
        const struct survey_cell *cell = &state->cells[index];
        if (!cell->known || cell->threw)
            continue;
        struct evidence own = find_change(choice, s, cell->next);
        if (throws && own.merit < MERIT_THROWS)
            own.merit = MERIT_THROWS;
        /* A setting may well change the work that is under way, and is still no part of a protocol.
         */
        if (survey_is_heard(state, index) &&
            !(state->is_busy && candidate_at(choice, index)->role == ROLE_ACCESSOR))
            own.merit = only_ends_itself(choice, state, index)
                            ? MAX(own.merit, (enum merit)MERIT_CHANGES_GETTER)
                            : MERIT_CALLBACK;
        /* Any function that is passed makes for a new callback, so that alone says little.
         * Neither does what comes with a failure. */
        if (own.merit == MERIT_CALLBACK && candidate_at(choice, index)->role != ROLE_FUNCTION &&
            !survey_brings_failure(cell) &&
            (brings_new(choice, &cell->inside, &(SymVec){0}) ||
             brings_new(choice, &cell->later, &state->rest.later)))
            own.merit = MERIT_NEW_CALLBACK;

        if (own.merit == MERIT_CALLBACK && !choice->verdicts[index].callbacks.len)
            own.merit = MERIT_STOPS_CALLBACK;
        if (is_setting(choice, index) && own.merit != MERIT_NEW_CALLBACK)
            own.merit = throws ? MERIT_THROWS : MERIT_NONE;
        best = own.merit > best.merit ? own : best;
    }
    /* To take a listener away is of interest only where the class has little else. */
    const struct candidate *candidate = candidate_at(choice, index);
    best.is_minor = candidate->callbacks.len && verbs_is_removal(candidate->method);
    best.is_usual =
        best.merit && !best.is_minor && has_usual_verb(choice, index) &&
        (best.merit >= MERIT_CALLBACK || verbs_is_plain(candidate_at(choice, index)->method));
    return best;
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

/* Marks the states that the chosen callins reach, and counts their moves out of the survey. */
static size_t reach(const struct choice *choice, int state, bool *reached)
{
    if (state < 0 || reached[state])
        return state == SURVEY_TOO_MANY;
    reached[state] = true;
    size_t beyond = reach(choice, choice->survey->states.at[state].rest.next, reached);
    for (int i = 0; i < choice->survey->count; i++) {
        const struct survey_cell *cell = cell_at(choice, (size_t)state, i);
        if (choice->verdicts[i].chosen && cell->known)
            beyond += reach(choice, cell->next, reached) + reach(choice, cell->busy, reached) +
                      (cell->next == SURVEY_UNTRIED &&
                       survey_is_heard(&choice->survey->states.at[state], i));
    }
    return beyond;
}

/* How many resting states the chosen callins tell apart. */
static size_t count_states(const struct choice *choice)
{
    size_t len = choice->survey->states.len;
    bool reached[SURVEY_MOST_STATES] = {0};
    size_t beyond = reach(choice, 0, reached);
    uint64_t classes[(REFINEMENTS + 1) * SURVEY_MOST_STATES] = {0};
    uint64_t *now = classes;
    for (int round = 0; round < REFINEMENTS; round++, now += len)
        for (size_t s = 0; s < len; s++)
            for (int i = 0; i < choice->survey->count; i++) {
                const struct survey_cell *cell = cell_at(choice, s, i);
                if (choice->verdicts[i].chosen && cell->known)
                    now[len + s] =
                        hash_mix(now[len + s] + survey_hash(cell, choice->verdicts[i].observed)) +
                        now[cell->next >= 0 ? (size_t)cell->next : s];
            }
    struct hash_map distinct = {0};
    for (size_t s = 0; s < len; s++)
        if (reached[s] && !choice->survey->states.at[s].is_busy)
            hash_put(&distinct, now[s], 1);
    size_t count = distinct.len + (beyond + 3) / 4;
    hash_free(&distinct);
    return count;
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
    verdict->priority =
        has_usual_verb(choice, index) ? verbs_find(verdict->method) : UNUSUAL + choice->actions;
    verdict->is_main =
        !verdict->observed && (has_usual_verb(choice, index) || count_new(choice, index));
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
    return (verbs_is_plain(verdict->method) && has_usual_verb(choice, index)) ||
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
    AUTO_FREE char *reason = explain(choice, index, weigh(choice, index));
    /* Validation counts the states again, and then others make way for this one. */
    if (evidence.is_usual && choice->actions <= MOST_ACTIONS)
        return NULL;
    if (merit == MERIT_CALLBACK && !count_new(choice, index) && is_delayed(choice, index))
        return xasprintf("%s, but others do so with no delay", reason);
    int most = rank_of(evidence) == MERIT_CHANGES_GETTER ? FEW_ACTIONS : MOST_ACTIONS;
    if ((merit == MERIT_THROWS && choice->throwers == MOST_THROWERS) ||
        (!verdict->neutral && choice->actions >= most))
        return xasprintf("%s, but there are enough callins", reason);

    verdict->chosen = true;
    size_t states = count_states(choice);
    verdict->chosen = false;
    /* A call that a new object answers with a callback is likely to be a main one. */
    bool is_main = survey_is_heard(choice->survey->states.at, index);
    if (states > (is_main ? 2 : 1) * (size_t)MOST_RESTING_STATES && states > count_states(choice) &&
        choice->actions >= FEW_ACTIONS && merit != MERIT_NEW_CALLBACK)
        return xasprintf("%s, but makes for many states", reason);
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
                                  ? weigh(choice, i)
                                  : (struct evidence){0};
        if (own.merit &&
            (rank_of(own) > rank_of(best) ||
             (rank_of(own) == rank_of(best) && wins_tie(choice, i, index, own.merit)))) {
            index = i;
            best = own;
        }
    }
    if (!best.merit)
        return false;
    choice->verdicts[index].reason = find_objection(choice, index, best);
    if (choice->verdicts[index].reason)
        return true;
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
