#include "learn/bound_check.h"

#include <string.h>

#include "base/caps.h"
#include "learn/ranking.h"

static double *count_at(const struct bound_check *check, uint32_t depth, uint32_t state,
                        bool after_quiet)
{
    return &check->counts[((size_t)depth * check->mealy->states + state) * 2 + after_quiet];
}

/* The tests that begin with this letter and have at most `depth` more. */
static double count_from(const struct bound_check *check, uint32_t state, Letter letter,
                         uint32_t depth)
{
    const struct transition *step = mealy_at(check->mealy, state, letter);
    if (!mealy_needs_run(check->mealy, state, letter))
        return 0;
    if (step->to == MEALY_END || check->mealy->letters->at[letter].neutral)
        return 1;
    double longer = *count_at(check, depth, step->to, step->answer == SYM_QUIET);
    return longer > 0 ? longer : 1;
}

static double count_child(const struct bound_check *check, uint32_t state, Letter letter,
                          uint32_t depth, bool after_quiet)
{
    const struct letters *letters = check->mealy->letters;
    if (!letters_is_primary(letters, letter) || (after_quiet && letters_is_wait(letters, letter)))
        return 0;
    return count_from(check, state, letter,
                      depth - !check->forced.at[state * letters->len + letter]);
}

static void count_transition(struct bound_check *check, uint32_t depth, size_t transition)
{
    size_t letters = check->mealy->letters->len;
    uint32_t state = (uint32_t)(transition / letters);
    for (int quiet = 0; quiet < 2; quiet++)
        *count_at(check, depth, state, quiet) +=
            count_child(check, state, (Letter)(transition % letters), depth, quiet);
}

/* The forced waits come last, since they build on the counts of the same depth. */
static void count_words(struct bound_check *check)
{
    size_t size = (size_t)(check->bound + 1) * check->mealy->states * 2;
    check->counts = xcalloc(size, sizeof *check->counts);
    check->patterns = xcalloc(size, sizeof *check->patterns);
    for (uint32_t depth = 1; depth <= check->bound; depth++) {
        for (size_t i = 0; i < check->mealy->states * check->mealy->letters->len; i++)
            if (!check->forced.at[i])
                count_transition(check, depth, i);
        VEC_FOREACH (i, &check->forced.order)
            count_transition(check, depth, *i);
    }
}

bool bound_check_entered_quietly(const struct bound_check *check, uint32_t state)
{
    const struct origin *origin = &check->mealy->origins[state];
    return state && mealy_at(check->mealy, origin->parent, origin->letter)->answer == SYM_QUIET;
}

/* Whether no test goes on from here. */
static bool is_end(const struct bound_check *check, const struct test_position *position)
{
    return position->state == MEALY_END ||
           *count_at(check, 1, position->state, position->after_quiet) == 0;
}

static void add_group(struct bound_check *check, struct test_group group, double tests)
{
    uint32_t index = bound_check_group(check, group.state, group.letter);
    check->groups[index] = group;
    check->tests.at[index] = (struct test_node){(uint32_t)MIN(tests, CAP_TESTS), 0};
    check->total += tests;
}

static void add_groups(struct bound_check *check)
{
    const struct mealy *mealy = check->mealy;
    uint32_t *needed_by = xcalloc(mealy->states, sizeof *needed_by);
    for (uint32_t state = 0; state < mealy->states; state++) {
        for (size_t i = 0; i < mealy->letters->len; i++) {
            Letter letter = (Letter)i;
            uint32_t to = mealy_at(mealy, state, letter)->to;
            uint32_t rank = check->ranks[state * mealy->letters->len + letter];
            /* A primary's `err` is among the state's own tests; another variant's is not. */
            bool tested = rank || (to == MEALY_END && !letters_is_primary(mealy->letters, letter));
            add_group(check,
                      (struct test_group){rank ? rank : BOUND_CHECK_ANY_LEVEL, state, letter,
                                          check->bound},
                      tested ? count_from(check, state, letter, check->bound) : 0);
            if (rank && (!needed_by[to] || rank < needed_by[to]))
                needed_by[to] = rank;
        }
    }
    for (uint32_t state = 0; state < mealy->states; state++) {
        struct test_group own = {needed_by[state], state, LETTER_NONE, check->bound};
        if (!needed_by[state])
            own = (struct test_group){BOUND_CHECK_ANY_LEVEL, state, LETTER_NONE, 1};
        add_group(check, own,
                  *count_at(check, own.depth, state, bound_check_entered_quietly(check, state)));
    }
    free(needed_by);
}

bool bound_check_init(struct bound_check *check, const struct mealy *mealy, uint32_t bound)
{
    size_t transitions = mealy->states * mealy->letters->len, groups = transitions + mealy->states;
    *check = (struct bound_check){
        .mealy = mealy,
        .bound = MAX(bound, 1),
        .ranks = ranking_of(mealy),
        .forced = mealy_forced_waits(mealy),
        .groups = xcalloc(groups, sizeof *check->groups),
        .witnesses = xcalloc(transitions, sizeof *check->witnesses),
    };
    VEC_RESERVE(&check->tests, groups);
    check->tests.len = groups;
    count_words(check);
    add_groups(check);
    check->left = (uint64_t)MIN(check->total, CAP_TESTS);
    return check->total <= CAP_TESTS;
}

void bound_check_free(struct bound_check *check)
{
    free(check->ranks);
    forced_waits_free(&check->forced);
    VEC_FREE(&check->way);
    free(check->groups);
    free(check->counts);
    free(check->patterns);
    free(check->witnesses);
    VEC_FREE(&check->tests);
    *check = (struct bound_check){0};
}

double bound_check_total(const struct mealy *mealy, uint32_t bound)
{
    struct bound_check check;
    bound_check_init(&check, mealy, bound);
    double total = check.total;
    bound_check_free(&check);
    return total;
}

uint32_t bound_check_expand(struct bound_check *check, uint32_t node, uint32_t state,
                            uint32_t depth, bool after_quiet)
{
    size_t letters = check->mealy->letters->len, first = check->tests.len;
    VEC_RESERVE(&check->tests, first + letters);
    check->tests.len += letters;
    /* The nodes of one state and depth all begin alike, so the first is kept as a pattern. */
    uint32_t *pattern =
        &check->patterns[count_at(check, depth, state, after_quiet) - check->counts];
    if (!*pattern) {
        for (size_t letter = 0; letter < letters; letter++)
            check->tests.at[first + letter] = (struct test_node){
                (uint32_t)MIN(count_child(check, state, (Letter)letter, depth, after_quiet),
                              CAP_TESTS),
                0};
        *pattern = (uint32_t)first;
        return bound_check_expand(check, node, state, depth, after_quiet);
    }
    memcpy(check->tests.at + first, check->tests.at + *pattern, letters * sizeof *check->tests.at);
    return check->tests.at[node].children = (uint32_t)first;
}

/* Counts the test that leads from `*from` to the `len` positions after it. */
static void count_test(struct bound_check *check, uint32_t group, const struct test_position *from,
                       size_t len, bool after_quiet)
{
    VEC_RESERVE(&check->way, len + 1);
    uint32_t *nodes = check->way.at, depth = check->groups[group].depth;
    nodes[0] = group;
    for (size_t i = 0; i < len; i++) {
        if (!check->tests.at[nodes[i]].left)
            return;
        nodes[i + 1] = from[i + 1].letter +
                       bound_check_children(check, nodes[i], from[i].state,
                                            depth - (from[i].length - from->length), after_quiet);
        after_quiet = from[i + 1].after_quiet;
    }
    if (!check->tests.at[nodes[len]].left)
        return;
    for (size_t i = 0; i <= len; i++)
        check->tests.at[nodes[i]].left--;
    check->left--;
}

static bool is_open(const struct bound_check *check, uint32_t group, uint32_t level)
{
    return level < check->groups[group].rank_limit && check->tests.at[group].left;
}

void bound_check_start(Positions *positions)
{
    positions->len = 0;
    VEC_PUSH(positions, (struct test_position){.letter = LETTER_NONE});
}

void bound_check_advance(struct bound_check *check, Positions *positions, Letter letter)
{
    struct test_position from = VEC_LAST(positions);
    size_t index = from.state * check->mealy->letters->len + letter;
    const struct transition *step = &check->mealy->transitions[index];
    struct test_position here = {step->to, MAX(from.level, check->ranks[index]),
                                 from.length + !check->forced.at[index], letter,
                                 step->answer == SYM_QUIET};
    VEC_PUSH(positions, here);

    /* A test has its group's full depth, unless nothing can follow it. */
    bool neutral = check->mealy->letters->at[letter].neutral;
    bool cut_short = neutral || is_end(check, &here);
    for (size_t len = cut_short ? 0 : 1; len < positions->len; len++) {
        const struct test_position *start = &VEC_LAST(positions) - len;
        uint32_t length = here.length - start->length,
                 before = len ? from.length - start->length : 0;
        if (before >= check->bound)
            break;
        if (len) {
            uint32_t own = bound_check_group(check, start->state, LETTER_NONE);
            uint32_t depth = check->groups[own].depth;
            if (before < depth && (length == depth || cut_short) &&
                is_open(check, own, start->level))
                count_test(check, own, start, len,
                           bound_check_entered_quietly(check, start->state));
        }
        if (start > positions->at && (length == check->bound || cut_short)) {
            uint32_t group = bound_check_group(check, start[-1].state, start->letter);
            if (is_open(check, group, start[-1].level))
                count_test(check, group, start, len, start->after_quiet);
        }
    }
    positions->len -= neutral && step->to != MEALY_END;
}

struct visit {
    Node node;
    uint32_t next;    /* the letter to go on with */
    Letter letter;    /* the one that led here */
    size_t positions; /* how many the way here has */
};

/* The next child with a known answer. */
static Node next_child(const struct tree *tree, struct visit *visit, Letter *letter)
{
    const struct tree_node *parent = &tree->nodes.at[visit->node];
    while (visit->next < tree->letters->len) {
        *letter = parent->wide ? (Letter)visit->next : (Letter)tree->nodes.at[parent->below].letter;
        visit->next = parent->wide ? visit->next + 1 : UINT32_MAX;
        Node child = parent->wide ? tree->children.at[parent->below + *letter] : parent->below;
        if (child && tree_answer(tree, child))
            return child;
    }
    return NODE_UNKNOWN;
}

bool bound_check_read_tree(struct bound_check *check, const struct tree *tree, Word *counterexample)
{
    AUTO_VEC VEC(struct visit) stack = {0};
    AUTO_VEC Positions positions = {0};
    size_t shortest = SIZE_MAX;
    bound_check_start(&positions);
    VEC_PUSH(&stack, (struct visit){NODE_ROOT, .positions = 1});
    while (stack.len) {
        Letter letter = 0;
        Node child = stack.len < shortest ? next_child(tree, &VEC_LAST(&stack), &letter) : 0;
        if (!child) {
            stack.len--;
            continue;
        }
        positions.len = VEC_LAST(&stack).positions;
        const struct transition *step = mealy_at(check->mealy, VEC_LAST(&positions).state, letter);
        if (step->answer == SYM_OUTSIDE && tree->nodes.at[VEC_LAST(&stack).node].undecided)
            continue;
        if (step->answer != tree_answer(tree, child)) {
            shortest = stack.len;
            counterexample->len = 0;
            for (size_t i = 1; i < stack.len; i++)
                VEC_PUSH(counterexample, stack.at[i].letter);
            VEC_PUSH(counterexample, letter);
            continue;
        }
        uint32_t *witnesses = &check->witnesses[step - check->mealy->transitions];
        *witnesses = MIN(*witnesses + tree->nodes.at[child].votes, TREE_MOST_VOTES);
        bound_check_advance(check, &positions, letter);
        if (step->to != MEALY_END)
            VEC_PUSH(&stack, (struct visit){child, 0, letter, positions.len});
    }
    return shortest == SIZE_MAX;
}
