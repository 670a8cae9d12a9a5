#include "scaffold/merit.h"

#include <string.h>

#include "base/text.h"
#include "scaffold/verbs.h"

int merit_rank(struct evidence evidence)
{
    if (evidence.is_minor)
        return MIN((int)evidence.merit, (int)MERIT_CHANGES_GETTER);
    if (evidence.merit == MERIT_NEW_CALLBACK && !evidence.is_usual)
        return MERIT_NEW_CALLBACK + MERIT_CALLBACK;
    /* A usual call with a callback goes before any other that has a new one. */
    return (int)evidence.merit +
           (evidence.is_usual ? MERIT_NEW_CALLBACK + (evidence.merit >= MERIT_CALLBACK) : 0);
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

/* Any promise or function of a call makes for a new callback, so that alone says little. */
static bool belongs_to_one_call(const struct choice *choice, Sym callback)
{
    bool is_function = false;
    for (int i = 0; i < choice->survey->count; i++) {
        const struct candidate *candidate = candidate_at(choice, i);
        if (is_end_of(candidate, callback))
            return true;
        if (symvec_find(&candidate->callbacks, callback) < 0)
            continue;
        if (candidate->role != ROLE_FUNCTION || !survey_is_open(choice->survey, i) ||
            verbs_is_plain(candidate->method))
            return false;
        is_function = true;
    }
    return is_function;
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
            !belongs_to_one_call(choice, *callback))
            return true;
    return false;
}

/* As setText is after onTextChanged, and standby after inStandbyMode. */
static bool is_named_after_callback(const struct method_verdict *verdict)
{
    const char *name = sym_name(verdict->method);
    name += text_starts_with(name, "set") && name[3] ? strlen("set") : 0;
    VEC_FOREACH (callback, &verdict->callbacks)
        if (strcasestr(sym_name(*callback), name) && !text_starts_with(sym_name(*callback), name))
            return true;
    return false;
}

bool merit_has_usual_verb(const struct choice *choice, int index)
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

/* To take a listener away is of interest only where the class has little else. */
static bool removes_listener(const struct choice *choice, int index)
{
    const struct candidate *candidate = candidate_at(choice, index);
    VEC_FOREACH (step, &choice->survey->trial->setup)
        VEC_FOREACH (callback, &candidate_at(choice, *step)->callbacks)
            if (symvec_find(&candidate->callbacks, *callback) >= 0)
                return verbs_is_removal(candidate->method);
    return candidate->role == ROLE_LISTENER && verbs_is_removal(candidate->method);
}

struct evidence merit_weigh(const struct choice *choice, int index)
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
        /* What comes with a function of its own, or with a failure, says little. */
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
    best.is_minor = removes_listener(choice, index);
    best.is_usual =
        best.merit && !best.is_minor && merit_has_usual_verb(choice, index) &&
        (best.merit >= MERIT_CALLBACK || verbs_is_plain(candidate_at(choice, index)->method));
    return best;
}
