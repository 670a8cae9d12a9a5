/* The checker of expectations, against a search through every run that reads each line literally.
 */
#include <string.h>

#include "base/rng.h"
#include "base/words.h"
#include "model/answer.h"
#include "model/findings/checker.h"
#include "unit.h"

enum {
    CASES = 4000,
    MOST_STATES = 4,
    DEPTH = 6, /* inputs in a run of the search */
    MOST_EVENTS = 256,
    NOT_BROKEN = 1000,
};

static const char *const callins[] = {"a", "b/x", "b/y"};
static const char *const callbacks[] = {"p", "q/1", "q/2"};
static const char *const names[] = {"a", "b", "b/x", "p", "q", "q/2"};

static Sym pick(struct rng *rng, const char *const *list, size_t len)
{
    return sym_intern(list[rng_below(rng, len)]);
}

static void add_random_edges(struct rng *rng, struct typestate *typestate, uint32_t state)
{
    size_t states = typestate->states.len;
    VEC_FOREACH (callin, &typestate->callins) {
        size_t kind = rng_below(rng, 8);
        AUTO_VEC SymVec inlined = {0};
        while (rng_below(rng, 4) == 0 && inlined.len < 2)
            VEC_PUSH(&inlined, pick(rng, callbacks, COUNT_OF(callbacks)));
        Sym answer = answer_join(kind == 1 ? sym_intern(EDGE_THROWS) : SYM_OK, &inlined);
        if (kind == 0)
            VEC_PUSH(&typestate->states.at[state].outside, *callin);
        else if (kind < 6)
            typestate_add_edge(typestate, state,
                               edge_of_answer(*callin, answer, (uint32_t)rng_below(rng, states)));
    }
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        if (rng_below(rng, 6) == 0)
            typestate_add_edge(typestate, state,
                               (struct edge){EDGE_CALLBACK, sym_intern(callbacks[i]),
                                             .to = (uint32_t)rng_below(rng, states)});
}

static struct typestate *random_typestate(struct rng *rng)
{
    struct typestate *typestate = typestate_new("Random");
    for (size_t i = 0; i < COUNT_OF(callins); i++)
        VEC_PUSH(&typestate->callins, sym_intern(callins[i]));
    for (size_t left = 1 + rng_below(rng, MOST_STATES); left; left--)
        typestate_add_state(typestate, SYM_NONE);
    for (uint32_t state = 0; state < typestate->states.len; state++)
        add_random_edges(rng, typestate, state);
    return typestate;
}

static void add_random_names(struct rng *rng, SymVec *list, size_t fewest, size_t most)
{
    for (size_t left = fewest + rng_below(rng, most - fewest + 1); left; left--)
        VEC_PUSH(list, pick(rng, names, COUNT_OF(names)));
}

static struct expectation random_expectation(struct rng *rng)
{
    struct expectation line = {.form = (enum expectation_form)rng_below(rng, 4)};
    if (line.form == EXPECT_ALLOWED)
        VEC_PUSH(&line.names, pick(rng, names, 3));
    else
        add_random_names(rng, &line.names, 1, line.form == EXPECT_ONCE ? 1 : 2);
    add_random_names(rng, &line.after, line.form != EXPECT_ONCE, 2);
    add_random_names(rng, &line.until, 0, line.form != EXPECT_ONCE);
    add_random_names(rng, &line.unless, 0, rng_below(rng, 2));
    return line;
}

struct history {
    Sym events[MOST_EVENTS];
    size_t len;
};

static bool is_one_of(const SymVec *list, Sym event)
{
    VEC_FOREACH (name, list)
        if (*name == event ||
            (strlen(sym_name(*name)) == 1 && *sym_name(*name) == *sym_name(event)))
            return true;
    return false;
}

static size_t count_between(const struct history *run, size_t from, size_t to, const SymVec *list)
{
    size_t count = 0;
    for (size_t i = from; i < to; i++)
        count += is_one_of(list, run->events[i]);
    return count;
}

static struct history extended(struct history run, const struct edge *edge)
{
    if (edge->kind == EDGE_CALLBACK || !edge->result)
        run.events[run.len++] = edge->symbol;
    AUTO_VEC SymVec inlined = edge_inlined(edge);
    VEC_FOREACH (callback, &inlined)
        run.events[run.len++] = *callback;
    return run;
}

/* Whether an `after` event before `before` has had no `until` since, up to `end`. For a line that
 * asks for something to follow, that must not have come either. */
static bool is_asked(const struct expectation *line, const struct history *run, size_t before,
                     size_t end)
{
    for (size_t i = 0; i < before; i++)
        if (is_one_of(&line->after, run->events[i]) &&
            !count_between(run, i + 1, end, &line->until) &&
            !(line->form == EXPECT_FOLLOWS && count_between(run, i + 1, end, &line->names)))
            return !count_between(run, 0, end, &line->unless);
    return false;
}

/* Whether some way of waiting ends the demand. `*can_rest` says whether one ends in a quiet. */
static bool waiting_helps(const struct typestate *typestate, const struct expectation *line,
                          uint32_t state, size_t depth, bool *can_rest)
{
    bool helps = false, is_quiet = true;
    VEC_FOREACH (edge, &typestate->states.at[state].edges) {
        if (edge->kind != EDGE_CALLBACK)
            continue;
        is_quiet = false;
        helps |= is_one_of(&line->names, edge->symbol) || is_one_of(&line->until, edge->symbol) ||
                 is_one_of(&line->unless, edge->symbol) ||
                 (depth && waiting_helps(typestate, line, edge->to, depth - 1, can_rest));
    }
    *can_rest |= is_quiet;
    return helps;
}

static bool has_bad_event(const struct expectation *line, const struct history *run)
{
    for (size_t i = 0; i < run->len; i++) {
        size_t allowed = line->after.len ? count_between(run, 0, i + 1, &line->after) : 1;
        if (line->form == EXPECT_ONCE && count_between(run, 0, i + 1, &line->names) > allowed &&
            !count_between(run, 0, i + 1, &line->unless))
            return true;
        if (line->form == EXPECT_NO && is_one_of(&line->names, run->events[i]) &&
            is_asked(line, run, i, i + 1))
            return true;
    }
    return false;
}

static bool is_refused(const struct typestate *typestate, uint32_t state, Sym callin)
{
    const struct edge *edge = typestate_find_edge(typestate, state, EDGE_CALLIN, callin);
    return edge ? edge->result != SYM_NONE
                : symvec_find(&typestate->states.at[state].outside, callin) < 0;
}

static bool breaks(const struct typestate *typestate, const struct expectation *line,
                   const struct history *run, uint32_t state)
{
    if (line->form == EXPECT_NO || line->form == EXPECT_ONCE)
        return has_bad_event(line, run);
    if (!is_asked(line, run, run->len, run->len))
        return false;
    bool refused = false, can_rest = false;
    VEC_FOREACH (callin, &typestate->callins)
        refused |= is_one_of(&line->names, *callin) && is_refused(typestate, state, *callin);
    if (line->form == EXPECT_ALLOWED)
        return refused;
    return !waiting_helps(typestate, line, state, MOST_STATES, &can_rest) &&
           (!can_rest || walk_at_rest(typestate, state));
}

/* The fewest edges after which the line is broken, if that is at most `depth`. */
static size_t shortest(const struct typestate *typestate, const struct expectation *line,
                       const struct history *run, uint32_t state, size_t depth)
{
    if (breaks(typestate, line, run, state))
        return 0;
    size_t best = NOT_BROKEN;
    VEC_FOREACH (edge, &typestate->states.at[state].edges) {
        struct history longer = extended(*run, edge);
        size_t left = MIN(depth, best - 1);
        if (left)
            best = MIN(best, 1 + shortest(typestate, line, &longer, edge->to, left - 1));
    }
    return best;
}

/* How many edges of the path it takes to break the line. Each has to be one of the typestate's. */
static size_t replay(const struct typestate *typestate, const struct expectation *line,
                     const Path *path)
{
    struct history run = {0};
    uint32_t state = 0;
    for (size_t at = 0; at < path->len; at++) {
        if (breaks(typestate, line, &run, state))
            return at;
        const struct edge *step = &path->at[at];
        const struct edge *edge = typestate_find_edge(typestate, state, step->kind, step->symbol);
        ck_assert(edge && edge_same_label(edge, step) && edge->to == step->to);
        run = extended(run, edge);
        state = edge->to;
    }
    return breaks(typestate, line, &run, state) ? path->len : NOT_BROKEN;
}

START_TEST(a_line_is_broken_exactly_if_some_run_breaks_it_and_by_a_shortest_one)
{
    size_t broken[4] = {0}, held[4] = {0};
    for (uint64_t seed = 0; seed < CASES; seed++) {
        struct rng rng = {seed};
        struct typestate *typestate = random_typestate(&rng);
        CLEANUP(expectation_free) struct expectation line = random_expectation(&rng);
        struct check_result result = checker_run(typestate, &line, NULL);
        size_t searched = shortest(typestate, &line, &(struct history){0}, 0, DEPTH);
        size_t found = result.is_broken ? replay(typestate, &line, &result.path) : NOT_BROKEN;
        ck_assert_msg(result.is_broken == (found < NOT_BROKEN) &&
                          (searched == found || (searched == NOT_BROKEN && found > DEPTH)),
                      "seed %ju, %s: the search needs %zu edges, and the checker %zu",
                      (uintmax_t)seed, sym_name(expectation_line(&line)), searched, found);
        (result.is_broken ? broken : held)[line.form]++;
        VEC_FREE(&result.path);
        typestate_free(typestate);
    }
    for (size_t form = 0; form < COUNT_OF(broken); form++)
        ck_assert(broken[form] > CASES / 40 && held[form] > CASES / 40);
}
END_TEST

static bool parses(const char *text, struct expectation *line)
{
    CLEANUP(strvec_free) StrVec words = {0};
    CLEANUP(error_clear) struct error error = {0};
    ck_assert(words_split(text, &words, &error));
    return expectation_parse(line, &words, &error);
}

START_TEST(a_written_line_is_read_as_the_same_expectation)
{
    for (uint64_t seed = 0; seed < CASES / 10; seed++) {
        CLEANUP(expectation_free) struct expectation line = random_expectation(&(struct rng){seed});
        CLEANUP(expectation_free) struct expectation read = {0};
        ck_assert(parses(sym_name(expectation_line(&line)) + strlen("expect"), &read));
        ck_assert_int_eq(read.form, line.form);
        ck_assert_uint_eq(expectation_line(&read), expectation_line(&line));
    }
}
END_TEST

START_TEST(a_line_of_no_form_is_refused)
{
    static const char *const lines[] = {"",
                                        "a",
                                        "a after",
                                        "no a",
                                        "once a b",
                                        "once a after b",
                                        "once a until b",
                                        "allowed a b after c",
                                        "a after b unless c until d"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        CLEANUP(expectation_free) struct expectation line = {0};
        ck_assert_msg(!parses(lines[i], &line), "`expect %s` was taken", lines[i]);
    }
}
END_TEST

UNIT_MAIN("checker", a_line_is_broken_exactly_if_some_run_breaks_it_and_by_a_shortest_one,
          a_written_line_is_read_as_the_same_expectation, a_line_of_no_form_is_refused)
