#include "learn/planner.h"

#include "base/system.h"

enum {
    LONGEST_CHAIN = 60, /* longer runs save few resets, and make counterexamples dear to analyse */
    NEARBY_STATES =
        12, /* how far to look for the next test; a longer way costs more than a reset */
};

/* A test under way: the trie node that the last letters have reached. */
struct cursor {
    uint32_t node, depth;
    bool after_quiet;
    uint32_t children; /* the node's, while a letter is being chosen */
};

struct route_step {
    uint32_t state, level;
    size_t from; /* the step before it */
    Letter letter;
};

struct planner {
    struct bound_check *check;
    const struct mealy *mealy;
    VEC(uint32_t) by_urgency; /* the groups by rank limit */
    size_t done;              /* the groups before this are complete */
    uint32_t *latest; /* by state: no group of it that has tests left has a later rank limit */
    size_t longest, first_at; /* the word's first test begins after `first_at` letters */
    size_t most_steps;        /* that a harness lives through */
    Word word;
    Positions positions;
    VEC(struct cursor) cursors; /* the oldest first */
};

static int by_rank_limit(const void *a, const void *b, void *groups)
{
    uint32_t i = *(const uint32_t *)a, j = *(const uint32_t *)b;
    uint32_t x = ((const struct test_group *)groups)[i].rank_limit;
    uint32_t y = ((const struct test_group *)groups)[j].rank_limit;
    return x != y ? (x > y) - (x < y) : (i > j) - (i < j);
}

struct planner *planner_new(struct bound_check *check, size_t longest)
{
    struct planner *planner = xcalloc(1, sizeof *planner);
    planner->check = check;
    planner->longest = check->mealy->letters->chains ? MIN(longest, LONGEST_CHAIN) : 0;
    planner->most_steps = longest;
    planner->mealy = check->mealy;
    planner->latest = xcalloc(check->mealy->states, sizeof *planner->latest);
    for (uint32_t group = 0; group < bound_check_group(check, check->mealy->states, 0); group++) {
        if (!check->tests.at[group].left)
            continue;
        VEC_PUSH(&planner->by_urgency, group);
        uint32_t *latest = &planner->latest[check->groups[group].state];
        *latest = MAX(*latest, check->groups[group].rank_limit);
    }
    system_sort(planner->by_urgency.at, planner->by_urgency.len, sizeof(uint32_t), by_rank_limit,
                check->groups);
    return planner;
}

void planner_free(struct planner *planner)
{
    VEC_FREE(&planner->by_urgency);
    VEC_FREE(&planner->positions);
    VEC_FREE(&planner->word);
    VEC_FREE(&planner->cursors);
    free(planner->latest);
    free(planner);
}

static bool can_begin(const struct bound_check *check, uint32_t group, uint32_t level)
{
    return check->tests.at[group].left && level < check->groups[group].rank_limit;
}

/* Whether a test may begin here. */
static bool has_room(const struct planner *planner)
{
    size_t len = planner->positions.len - 1;
    return len == planner->first_at || len + 1 + planner->check->bound <= planner->longest;
}

static void open_own_tests(struct planner *planner)
{
    const struct test_position *at = &VEC_LAST(&planner->positions);
    uint32_t own = bound_check_group(planner->check, at->state, LETTER_NONE);
    if (can_begin(planner->check, own, at->level) && has_room(planner))
        VEC_PUSH(&planner->cursors, (struct cursor){own, planner->check->groups[own].depth,
                                                    .after_quiet = bound_check_entered_quietly(
                                                        planner->check, at->state)});
}

static void take(struct planner *planner, Letter letter)
{
    struct bound_check *check = planner->check;
    struct test_position from = VEC_LAST(&planner->positions);
    VEC_FOREACH (cursor, &planner->cursors) {
        cursor->node = letter + bound_check_children(check, cursor->node, from.state, cursor->depth,
                                                     cursor->after_quiet);
        cursor->depth -= !check->forced.at[from.state * planner->mealy->letters->len + letter];
    }
    uint32_t group = bound_check_group(check, from.state, letter);
    if (can_begin(check, group, from.level) && has_room(planner))
        VEC_PUSH(&planner->cursors, (struct cursor){.node = group, .depth = check->bound});

    VEC_PUSH(&planner->word, letter);
    bound_check_advance(check, &planner->positions, letter);
    size_t kept = 0;
    VEC_FOREACH (cursor, &planner->cursors) {
        cursor->after_quiet = VEC_LAST(&planner->positions).after_quiet;
        if (cursor->depth && check->tests.at[cursor->node].left)
            planner->cursors.at[kept++] = *cursor;
    }
    planner->cursors.len = kept;
    if (VEC_LAST(&planner->positions).state != MEALY_END)
        open_own_tests(planner);
}

static size_t tests_served(const struct planner *planner, Letter letter)
{
    size_t served = 0;
    VEC_FOREACH (cursor, &planner->cursors)
        served += planner->check->tests.at[cursor->children + letter].left > 0;
    return served;
}

/* Among the letters that carry the oldest test on, the first that carries the most others too.
 * Between equals, a quiet wait that also begins a test wins, since that saves a timeout. */
static Letter choose(struct planner *planner)
{
    const struct bound_check *check = planner->check;
    const struct test_position *at = &VEC_LAST(&planner->positions);
    const struct letters *letters = planner->mealy->letters;
    const struct test_node *oldest = check->tests.at + planner->cursors.at[0].children;
    Letter wait = letters->wait, best = LETTER_NONE;
    size_t most = 0, end = at->after_quiet ? wait : letters->len;
    if (wait < end && oldest[wait].left &&
        mealy_at(planner->mealy, at->state, wait)->answer == SYM_QUIET &&
        can_begin(check, bound_check_group(check, at->state, wait), at->level)) {
        best = wait;
        most = tests_served(planner, wait);
    }
    for (size_t letter = 0; letter < end && most < planner->cursors.len; letter++) {
        size_t served = oldest[letter].left ? tests_served(planner, (Letter)letter) : 0;
        if (served > most) {
            best = (Letter)letter;
            most = served;
        }
    }
    return best;
}

/* The neutral letters leave the run where it is, so one run can end a test with each of them. Says
 * whether the run may go on. */
static bool take_neutral_letters(struct planner *planner)
{
    const struct letters *letters = planner->mealy->letters;
    uint32_t state = VEC_LAST(&planner->positions).state;
    for (size_t i = 0; i < letters->len; i++) {
        Letter letter = (Letter)i;
        if (!letters->at[i].neutral || mealy_at(planner->mealy, state, letter)->to == MEALY_END ||
            !tests_served(planner, letter))
            continue;
        VEC_PUSH(&planner->word, letter);
        bound_check_advance(planner->check, &planner->positions, letter);
        if (letters->at[i].expects || planner->word.len >= planner->most_steps)
            return false;
    }
    return true;
}

/* Says whether the run may go on. */
static bool finish_tests(struct planner *planner)
{
    while (planner->cursors.len) {
        uint32_t state = VEC_LAST(&planner->positions).state;
        VEC_FOREACH (cursor, &planner->cursors)
            cursor->children = bound_check_children(planner->check, cursor->node, state,
                                                    cursor->depth, cursor->after_quiet);
        if (!take_neutral_letters(planner))
            return false;
        Letter letter = choose(planner);
        if (letter != LETTER_NONE) {
            take(planner, letter);
            continue;
        }
        planner->cursors.len--;
        for (size_t i = 0; i < planner->cursors.len; i++)
            planner->cursors.at[i] = planner->cursors.at[i + 1];
    }
    return true;
}

/* The state's transition with the earliest rank limit that can still be tested, or LETTER_NONE. */
static Letter earliest_at(struct planner *planner, uint32_t state, uint32_t level, bool no_wait)
{
    const struct bound_check *check = planner->check;
    Letter best = LETTER_NONE;
    uint32_t rank_limit = 0;
    if (planner->latest[state] <= level)
        return best;
    planner->latest[state] = 0;
    for (size_t i = 0; i < planner->mealy->letters->len; i++) {
        uint32_t group = bound_check_group(check, state, (Letter)i);
        if (!check->tests.at[group].left)
            continue;
        uint32_t limit = check->groups[group].rank_limit;
        planner->latest[state] = MAX(planner->latest[state], limit);
        if (limit > level && !(no_wait && i == planner->mealy->letters->wait) &&
            (best == LETTER_NONE || limit < rank_limit)) {
            best = (Letter)i;
            rank_limit = limit;
        }
    }
    return best;
}

static void travel(struct planner *planner, const struct route_step *route, size_t to)
{
    if (!to)
        return;
    travel(planner, route, route[to].from);
    take(planner, route[to].letter);
}

/* Goes on to the nearest test, by a way that costs no timeout. */
static bool begin_next_test(struct planner *planner)
{
    const struct test_position *at = &VEC_LAST(&planner->positions);
    if (at->state == MEALY_END ||
        planner->positions.len + NEARBY_STATES + planner->check->bound > planner->longest)
        return false;
    struct route_step route[NEARBY_STATES] = {{at->state, at->level, 0, LETTER_NONE}};
    size_t count = 1;
    for (size_t i = 0; i < count; i++) {
        Letter letter = earliest_at(planner, route[i].state, route[i].level, !i && at->after_quiet);
        if (letter != LETTER_NONE) {
            travel(planner, route, i);
            take(planner, letter);
            return true;
        }
        for (size_t via = 0; via < planner->mealy->letters->len && count < NEARBY_STATES; via++) {
            const struct transition *step = mealy_at(planner->mealy, route[i].state, (Letter)via);
            if (step->to == MEALY_END || step->answer == SYM_QUIET)
                continue;
            uint32_t level =
                MAX(route[i].level, planner->check->ranks[step - planner->mealy->transitions]);
            bool known = false;
            for (size_t j = 0; j < count; j++)
                known |= route[j].state == step->to && route[j].level <= level;
            if (!known)
                route[count++] = (struct route_step){step->to, level, i, (Letter)via};
        }
    }
    return false;
}

bool planner_next(struct planner *planner, Word *word)
{
    struct bound_check *check = planner->check;
    while (planner->done < planner->by_urgency.len &&
           !check->tests.at[planner->by_urgency.at[planner->done]].left)
        planner->done++;
    if (planner->done == planner->by_urgency.len)
        return false;

    /* The state's own word has level 0, so the most urgent group can always begin after it. */
    const struct test_group *group = &check->groups[planner->by_urgency.at[planner->done]];
    if (!planner->positions.len || planner->positions.at[planner->first_at].state != group->state) {
        planner->word.len = 0;
        origin_word(planner->mealy->origins, group->state, &planner->word);
        bound_check_start(&planner->positions);
        VEC_FOREACH (letter, &planner->word)
            bound_check_advance(check, &planner->positions, *letter);
        planner->first_at = planner->word.len;
    }
    planner->positions.len = planner->first_at + 1;
    planner->word.len = planner->first_at;
    planner->cursors.len = 0;
    open_own_tests(planner);
    if (group->letter != LETTER_NONE)
        take(planner, group->letter);
    while (finish_tests(planner) && begin_next_test(planner))
        continue;
    word->len = 0;
    word_append(word, planner->word.at, planner->word.len);
    return true;
}
