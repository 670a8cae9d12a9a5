#include "learn/planner.h"

enum {
    LONGEST_CHAIN = 60,
    NEARBY_STATES = 12, /* how far to look for the next test */
};

/* A test under way: the trie node that the last letters have reached. */
struct cursor {
    uint32_t node, depth;
    bool after_quiet;
    uint32_t children; /* the node's, while a letter is being chosen */
};

struct stop {
    uint32_t state, level;
    size_t from; /* the stop before it */
    Letter letter;
};

struct planner {
    struct bound_check *check;
    const struct mealy *mealy;
    VEC(uint32_t) agenda; /* the groups by deadline */
    size_t done;          /* the groups before this are complete */
    uint32_t *latest;     /* by state: no group of it that has tests left has a later deadline */
    size_t longest, first_at; /* the word's first test begins after `first_at` letters */
    Trail trail;
    VEC(struct cursor) cursors; /* the oldest first */
};

static int by_deadline(const void *a, const void *b, void *groups)
{
    uint32_t i = *(const uint32_t *)a, j = *(const uint32_t *)b;
    uint32_t x = ((const struct group *)groups)[i].deadline;
    uint32_t y = ((const struct group *)groups)[j].deadline;
    return x != y ? (x > y) - (x < y) : (i > j) - (i < j);
}

struct planner *planner_new(struct bound_check *check, size_t longest)
{
    struct planner *planner = xcalloc(1, sizeof *planner);
    planner->check = check;
    planner->longest = check->mealy->letters->chains ? MIN(longest, LONGEST_CHAIN) : 0;
    planner->mealy = check->mealy;
    planner->latest = xcalloc(check->mealy->states, sizeof *planner->latest);
    for (uint32_t group = 0; group < bound_check_group(check, check->mealy->states, 0); group++) {
        if (!check->tests.at[group].left)
            continue;
        VEC_PUSH(&planner->agenda, group);
        uint32_t *latest = &planner->latest[check->groups[group].state];
        *latest = MAX(*latest, check->groups[group].deadline);
    }
    if (planner->agenda.len)
        qsort_r(planner->agenda.at, planner->agenda.len, sizeof(uint32_t), by_deadline,
                check->groups);
    return planner;
}

void planner_free(struct planner *planner)
{
    VEC_FREE(&planner->agenda);
    VEC_FREE(&planner->trail);
    VEC_FREE(&planner->cursors);
    free(planner->latest);
    free(planner);
}

static bool can_begin(const struct bound_check *check, uint32_t group, uint32_t level)
{
    return check->tests.at[group].left && level < check->groups[group].deadline;
}

/* Whether a test may begin here. */
static bool has_room(const struct planner *planner)
{
    size_t len = planner->trail.len - 1;
    return len == planner->first_at || len + 1 + planner->check->bound <= planner->longest;
}

static void open_own_tests(struct planner *planner)
{
    const struct position *at = &VEC_LAST(&planner->trail);
    uint32_t own = bound_check_group(planner->check, at->state, LETTER_NONE);
    if (can_begin(planner->check, own, at->level) && has_room(planner))
        VEC_PUSH(&planner->cursors, (struct cursor){own, planner->check->groups[own].depth,
                                                    .after_quiet = bound_check_entered_quietly(
                                                        planner->check, at->state)});
}

static void take(struct planner *planner, Letter letter)
{
    struct bound_check *check = planner->check;
    struct position from = VEC_LAST(&planner->trail);
    VEC_FOREACH (cursor, &planner->cursors) {
        cursor->node = letter + bound_check_children(check, cursor->node, from.state, cursor->depth,
                                                     cursor->after_quiet);
        cursor->depth -= !check->forced[from.state * planner->mealy->letters->len + letter];
    }
    uint32_t group = bound_check_group(check, from.state, letter);
    if (can_begin(check, group, from.level) && has_room(planner))
        VEC_PUSH(&planner->cursors, (struct cursor){.node = group, .depth = check->bound});

    bound_check_advance(check, &planner->trail, letter);
    size_t kept = 0;
    VEC_FOREACH (cursor, &planner->cursors) {
        cursor->after_quiet = VEC_LAST(&planner->trail).after_quiet;
        if (cursor->depth && check->tests.at[cursor->node].left)
            planner->cursors.at[kept++] = *cursor;
    }
    planner->cursors.len = kept;
    if (VEC_LAST(&planner->trail).state != MEALY_END)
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
    const struct position *at = &VEC_LAST(&planner->trail);
    const struct letters *letters = planner->mealy->letters;
    VEC_FOREACH (cursor, &planner->cursors)
        cursor->children = bound_check_children(planner->check, cursor->node, at->state,
                                                cursor->depth, cursor->after_quiet);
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

static void finish_tests(struct planner *planner)
{
    while (planner->cursors.len) {
        Letter letter = choose(planner);
        if (letter != LETTER_NONE) {
            take(planner, letter);
            continue;
        }
        planner->cursors.len--;
        for (size_t i = 0; i < planner->cursors.len; i++)
            planner->cursors.at[i] = planner->cursors.at[i + 1];
    }
}

/* The state's transition with the earliest deadline that can still be tested, or LETTER_NONE. */
static Letter earliest_at(struct planner *planner, uint32_t state, uint32_t level, bool no_wait)
{
    const struct bound_check *check = planner->check;
    Letter best = LETTER_NONE;
    uint32_t deadline = 0;
    if (planner->latest[state] <= level)
        return best;
    planner->latest[state] = 0;
    for (size_t i = 0; i < planner->mealy->letters->len; i++) {
        uint32_t group = bound_check_group(check, state, (Letter)i);
        if (!check->tests.at[group].left)
            continue;
        uint32_t due = check->groups[group].deadline;
        planner->latest[state] = MAX(planner->latest[state], due);
        if (due > level && !(no_wait && i == planner->mealy->letters->wait) &&
            (best == LETTER_NONE || due < deadline)) {
            best = (Letter)i;
            deadline = due;
        }
    }
    return best;
}

static void travel(struct planner *planner, const struct stop *stops, size_t to)
{
    if (!to)
        return;
    travel(planner, stops, stops[to].from);
    take(planner, stops[to].letter);
}

/* Goes on to the nearest test, by a way that costs no timeout. */
static bool begin_next_test(struct planner *planner)
{
    const struct position *at = &VEC_LAST(&planner->trail);
    if (at->state == MEALY_END ||
        planner->trail.len + NEARBY_STATES + planner->check->bound > planner->longest)
        return false;
    struct stop stops[NEARBY_STATES] = {{at->state, at->level, 0, LETTER_NONE}};
    size_t count = 1;
    for (size_t i = 0; i < count; i++) {
        Letter letter = earliest_at(planner, stops[i].state, stops[i].level, !i && at->after_quiet);
        if (letter != LETTER_NONE) {
            travel(planner, stops, i);
            take(planner, letter);
            return true;
        }
        for (size_t via = 0; via < planner->mealy->letters->len && count < NEARBY_STATES; via++) {
            const struct transition *step = mealy_at(planner->mealy, stops[i].state, (Letter)via);
            if (step->to == MEALY_END || step->answer == SYM_QUIET)
                continue;
            uint32_t level =
                MAX(stops[i].level, planner->check->ranks[step - planner->mealy->transitions]);
            bool known = false;
            for (size_t j = 0; j < count; j++)
                known |= stops[j].state == step->to && stops[j].level <= level;
            if (!known)
                stops[count++] = (struct stop){step->to, level, i, (Letter)via};
        }
    }
    return false;
}

bool planner_next(struct planner *planner, Word *word)
{
    struct bound_check *check = planner->check;
    while (planner->done < planner->agenda.len &&
           !check->tests.at[planner->agenda.at[planner->done]].left)
        planner->done++;
    if (planner->done == planner->agenda.len)
        return false;

    /* The state's own word has level 0, so the most urgent group can always begin after it. */
    const struct group *group = &check->groups[planner->agenda.at[planner->done]];
    if (!planner->trail.len || planner->trail.at[planner->first_at].state != group->state) {
        word->len = 0;
        origin_word(planner->mealy->origins, group->state, word);
        bound_check_start(&planner->trail);
        VEC_FOREACH (letter, word)
            bound_check_advance(check, &planner->trail, *letter);
        planner->first_at = word->len;
    }
    planner->trail.len = planner->first_at + 1;
    planner->cursors.len = 0;
    open_own_tests(planner);
    if (group->letter != LETTER_NONE)
        take(planner, group->letter);
    do
        finish_tests(planner);
    while (begin_next_test(planner));

    word->len = 0;
    for (size_t i = 1; i < planner->trail.len; i++)
        VEC_PUSH(word, planner->trail.at[i].letter);
    return true;
}
