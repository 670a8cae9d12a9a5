#include "model/findings/unanswered.h"

#include "base/hash.h"

/* What a callin does when it is made at rest. */
struct habit {
    Sym callin;
    const SymVec *usual; /* the callbacks that it brings nearest to the start, or NULL if none */
    bool silent;         /* somewhere it brings none */
    bool lives_on;       /* somewhere it brings some, and the object's life may go on */
};

/* A callback is due in a state if it can come there by waiting alone. */
struct answers {
    struct survey *survey;
    SymVec *due;   /* for each state, the first few */
    bool *unknown; /* waiting leads to a wait that was not tried, or that crashes */
    VEC(struct habit) habits;
    struct hash_map numbers; /* from a callin to its place in `habits`, from 1 */
    struct hash_map brings;  /* a callin, and a callback that it brings at rest */
};

enum {
    MOST_DUE = 64 /* a state in which this many are due is not judged */
};

static bool add_due(SymVec *due, Sym callback)
{
    if (due->len == MOST_DUE || symvec_find(due, callback) >= 0)
        return false;
    VEC_PUSH(due, callback);
    return true;
}

/* Spreads each callback backwards, breadth first, so that a state lists the nearest first. */
static void find_due(struct answers *answers)
{
    const struct survey *survey = answers->survey;
    VEC(struct survey_edge) queue = {0};
    for (size_t to = 0; to < survey->expanded->states.len; to++)
        VEC_FOREACH (in, &survey->into[to])
            if (in->edge->kind == EDGE_CALLBACK &&
                add_due(&answers->due[in->from], in->edge->symbol))
                VEC_PUSH(&queue, *in);
    for (size_t i = 0; i < queue.len; i++) {
        struct survey_edge next = queue.at[i];
        VEC_FOREACH (in, &survey->into[next.from])
            if (in->edge->kind != EDGE_CALLIN &&
                add_due(&answers->due[in->from], next.edge->symbol))
                VEC_PUSH(&queue, (struct survey_edge){in->from, next.edge});
    }
    VEC_FREE(&queue);
}

static void find_unknown(struct answers *answers)
{
    const struct survey *survey = answers->survey;
    for (uint32_t i = 0; i < survey->expanded->states.len; i++) {
        const struct state *state = survey_state(survey, i);
        answers->unknown[i] = answers->due[i].len == MOST_DUE ||
                              symvec_find(&state->outside, SYM_WAIT) >= 0 ||
                              symvec_find(&state->crashes, SYM_WAIT) >= 0;
    }
    survey_mark_backwards(survey, answers->unknown, true);
}

static struct habit *habit_of(const struct answers *answers, Sym callin)
{
    uint32_t number = hash_get(&answers->numbers, callin);
    return number ? &answers->habits.at[number - 1] : NULL;
}

/* Whether a wait changes nothing here, so that the moment of the next callin does not matter. */
static bool is_settled(const struct answers *answers, uint32_t state)
{
    return walk_wait_loops(answers->survey->expanded, state);
}

static bool is_judged(const struct answers *answers, const struct edge *edge)
{
    return edge->kind == EDGE_CALLIN && !answers->unknown[edge->to];
}

static void add_to_habit(struct answers *answers, const struct edge *edge)
{
    if (!habit_of(answers, edge->symbol)) {
        VEC_PUSH(&answers->habits, (struct habit){.callin = edge->symbol});
        hash_put(&answers->numbers, edge->symbol, (uint32_t)answers->habits.len);
    }
    struct habit *habit = habit_of(answers, edge->symbol);
    const SymVec *due = &answers->due[edge->to];
    habit->silent |= !due->len;
    habit->lives_on |= due->len && !answers->survey->ends[edge->to];
    if (due->len && !habit->usual)
        habit->usual = due;
    VEC_FOREACH (callback, due)
        hash_put(&answers->brings, hash_pair(edge->symbol, *callback), 1);
}

static bool is_always_answered(const struct habit *habit)
{
    return habit && !habit->silent;
}

/* Adds a wait for each callback that does come, and one more. Returns the state after them. */
static uint32_t add_waits(const struct survey *survey, uint32_t state, SymVec *witness)
{
    for (size_t left = survey->given->states.len; left; left--) {
        VEC_PUSH(witness, SYM_WAIT);
        const struct edge *next =
            typestate_find_edge(survey->given, state, EDGE_CALLBACK, SYM_NONE);
        if (!next || next->to == state)
            break;
        state = next->to;
    }
    return state;
}

/* Looks for a callin that brings a callback which was held back. After a race, only a callin that
 * is always answered shows that, by bringing more than its usual answer. */
static void find_until(const struct answers *answers, uint32_t state, struct finding *finding)
{
    if (!is_settled(answers, state))
        return;
    VEC_FOREACH (edge, &survey_state(answers->survey, state)->edges) {
        const struct habit *habit = habit_of(answers, edge->symbol);
        bool race = finding->kind == FINDING_LOST;
        if (!is_judged(answers, edge) || (race && !is_always_answered(habit)))
            continue;
        const SymVec *due = &answers->due[edge->to];
        if (race && due->len <= habit->usual->len)
            continue;
        VEC_FOREACH (callback, due) {
            if (!race || symvec_find(habit->usual, *callback) < 0) {
                finding->until = edge->symbol;
                finding->late = *callback;
                return;
            }
        }
    }
}

static void add_finding(struct answers *answers, enum finding_kind kind, const struct walk *walk,
                        uint32_t state, const struct edge *edge)
{
    struct survey *survey = answers->survey;
    struct finding *finding = survey_add(survey, kind, walk, state, edge->symbol);
    const SymVec *usual = habit_of(answers, edge->symbol)->usual;
    finding->callback = kind == FINDING_LOST ? usual->at[0] : VEC_LAST(usual);
    find_until(answers, add_waits(survey, edge->to, &finding->witness), finding);
}

/* Any callback that was not due before counts as an answer, since it may report a failure. So does
 * one of the callin's own that was, since one callback may answer two calls. */
static bool is_lost(const struct answers *answers, uint32_t from, const struct edge *edge)
{
    if (!is_judged(answers, edge) || answers->unknown[from] ||
        !is_always_answered(habit_of(answers, edge->symbol)))
        return false;
    if (edge->to >= answers->survey->given->states.len)
        return false; /* It has an inline callback. */
    VEC_FOREACH (callback, &answers->due[edge->to])
        if (symvec_find(&answers->due[from], *callback) < 0 ||
            hash_get(&answers->brings, hash_pair(edge->symbol, *callback)))
            return false;
    return true;
}

static void find_lost(struct answers *answers)
{
    struct survey *survey = answers->survey;
    VEC_FOREACH (state, &survey->all.order)
        VEC_FOREACH (edge, &survey_state(survey, *state)->edges)
            if (is_lost(answers, *state, edge) && survey_wants(survey, FINDING_LOST, *state, edge))
                add_finding(answers, FINDING_LOST, &survey->all, *state, edge);
}

/* Marks the states that can lead to one at rest in which the callin works, or was not tried. */
static bool *find_may_work(const struct answers *answers, Sym callin)
{
    const struct survey *survey = answers->survey;
    bool *marks = survey_new_marks(survey);
    VEC_FOREACH (state, &survey->all.order) {
        if (!is_settled(answers, *state))
            continue;
        marks[*state] = survey_state(survey, *state)->outside.len && survey->living[*state];
        VEC_FOREACH (edge, &survey_state(survey, *state)->edges)
            marks[*state] |= edge->symbol == callin &&
                             (answers->due[edge->to].len || answers->unknown[edge->to]);
    }
    survey_mark_backwards(survey, marks, false);
    return marks;
}

static struct walk walk_without(const struct typestate *typestate, Sym callin)
{
    struct typestate *copy = typestate_copy(typestate);
    for (uint32_t state = 0; state < copy->states.len; state++)
        VEC_FOREACH (edge, &copy->states.at[state].edges)
            if (edge->kind == EDGE_CALLIN && edge->symbol == callin)
                edge->to = state;
    struct walk walk = walk_search(copy, NULL);
    typestate_free(copy);
    return walk;
}

static void find_unfinished(struct answers *answers, Sym callin)
{
    struct survey *survey = answers->survey;
    bool *may_work = find_may_work(answers, callin);
    struct walk first = walk_without(survey->given, callin);
    bool *worked = survey_new_marks(survey);
    VEC_FOREACH (state, &first.order) {
        const struct edge *edge =
            typestate_find_edge(survey->expanded, *state, EDGE_CALLIN, callin);
        bool judged = edge && is_settled(answers, *state);
        worked[*state] =
            (judged && answers->due[edge->to].len) || (*state && worked[first.parent[*state]]);
        if (judged && worked[*state] && !may_work[*state] && survey->living[edge->to] &&
            survey_wants(survey, FINDING_UNFINISHED, *state, edge))
            add_finding(answers, FINDING_UNFINISHED, &first, *state, edge);
    }
    walk_free(&first);
    free(worked);
    free(may_work);
}

void unanswered_find(struct survey *survey)
{
    size_t count = survey->expanded->states.len;
    struct answers answers = {.survey = survey,
                              .due = xcalloc(count + 1, sizeof(SymVec)),
                              .unknown = survey_new_marks(survey)};
    find_due(&answers);
    find_unknown(&answers);
    VEC_FOREACH (state, &survey->all.order)
        if (is_settled(&answers, *state))
            VEC_FOREACH (edge, &survey_state(survey, *state)->edges)
                if (is_judged(&answers, edge))
                    add_to_habit(&answers, edge);
    find_lost(&answers);
    VEC_FOREACH (habit, &answers.habits)
        if (habit->usual && habit->silent && !habit->lives_on &&
            !survey_is_full(survey, FINDING_UNFINISHED))
            find_unfinished(&answers, habit->callin);
    for (size_t i = 0; i < count; i++)
        VEC_FREE(&answers.due[i]);
    free(answers.due);
    free(answers.unknown);
    VEC_FREE(&answers.habits);
    hash_free(&answers.numbers);
    hash_free(&answers.brings);
}
