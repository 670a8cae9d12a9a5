#include "learn/proof.h"

#include <string.h>

#include "base/caps.h"
#include "learn/ranking.h"

static double *count_at(const struct proof *proof, uint32_t depth, uint32_t state, bool after_quiet)
{
    return &proof->counts[((size_t)depth * proof->mealy->states + state) * 2 + after_quiet];
}

/* The tests that begin with this letter and have at most `depth` more. */
static double count_from(const struct proof *proof, uint32_t state, Letter letter, uint32_t depth)
{
    const struct transition *step = mealy_at(proof->mealy, state, letter);
    if (!mealy_needs_run(proof->mealy, state, letter))
        return 0;
    if (step->to == MEALY_END)
        return 1;
    double longer = *count_at(proof, depth, step->to, step->answer == SYM_QUIET);
    return longer > 0 ? longer : 1;
}

static double count_child(const struct proof *proof, uint32_t state, Letter letter, uint32_t depth,
                          bool after_quiet)
{
    const struct letters *letters = proof->mealy->letters;
    if (!letters_is_primary(letters, letter) || (after_quiet && letters_is_wait(letters, letter)))
        return 0;
    return count_from(proof, state, letter, depth - !proof->forced[state * letters->len + letter]);
}

static void count_layer(struct proof *proof, uint32_t depth, bool forced)
{
    size_t letters = proof->mealy->letters->len;
    for (uint32_t state = 0; state < proof->mealy->states; state++) {
        for (size_t letter = 0; letter < letters; letter++) {
            if (proof->forced[state * letters + letter] != forced)
                continue;
            for (int quiet = 0; quiet < 2; quiet++)
                *count_at(proof, depth, state, quiet) +=
                    count_child(proof, state, (Letter)letter, depth, quiet);
        }
    }
}

/* The forced waits come last, since they build on the counts of the same depth. */
static void count_words(struct proof *proof)
{
    size_t size = (size_t)(proof->bound + 1) * proof->mealy->states * 2;
    proof->counts = xcalloc(size, sizeof *proof->counts);
    proof->patterns = xcalloc(size, sizeof *proof->patterns);
    for (uint32_t depth = 1; depth <= proof->bound; depth++) {
        count_layer(proof, depth, false);
        count_layer(proof, depth, true);
    }
}

bool proof_entered_quietly(const struct proof *proof, uint32_t state)
{
    const struct origin *origin = &proof->mealy->origins[state];
    return state && mealy_at(proof->mealy, origin->parent, origin->letter)->answer == SYM_QUIET;
}

/* Whether no test goes on from here. */
static bool is_end(const struct proof *proof, const struct position *position)
{
    return position->state == MEALY_END ||
           *count_at(proof, 1, position->state, position->after_quiet) == 0;
}

static void add_group(struct proof *proof, struct group group, double tests)
{
    uint32_t index = proof_group(proof, group.state, group.letter);
    proof->groups[index] = group;
    proof->tests.at[index] = (struct test_node){(uint32_t)MIN(tests, CAP_TESTS), 0};
    proof->total += tests;
}

static void add_groups(struct proof *proof)
{
    const struct mealy *mealy = proof->mealy;
    uint32_t *needed_by = xcalloc(mealy->states, sizeof *needed_by);
    for (uint32_t state = 0; state < mealy->states; state++) {
        for (size_t i = 0; i < mealy->letters->len; i++) {
            Letter letter = (Letter)i;
            uint32_t to = mealy_at(mealy, state, letter)->to;
            uint32_t rank = proof->ranks[state * mealy->letters->len + letter];
            /* A primary's `err` is among the state's own tests; another variant's is not. */
            bool tested = rank || (to == MEALY_END && !letters_is_primary(mealy->letters, letter));
            add_group(proof,
                      (struct group){rank ? rank : PROOF_NO_DEADLINE, state, letter, proof->bound},
                      tested ? count_from(proof, state, letter, proof->bound) : 0);
            if (rank && (!needed_by[to] || rank < needed_by[to]))
                needed_by[to] = rank;
        }
    }
    for (uint32_t state = 0; state < mealy->states; state++) {
        struct group own = {needed_by[state], state, LETTER_NONE, proof->bound};
        if (!needed_by[state])
            own = (struct group){PROOF_NO_DEADLINE, state, LETTER_NONE, 1};
        add_group(proof, own,
                  *count_at(proof, own.depth, state, proof_entered_quietly(proof, state)));
    }
    free(needed_by);
}

bool proof_init(struct proof *proof, const struct mealy *mealy, uint32_t bound)
{
    size_t transitions = mealy->states * mealy->letters->len, groups = transitions + mealy->states;
    *proof = (struct proof){
        .mealy = mealy,
        .bound = MAX(bound, 1),
        .ranks = ranking_of(mealy),
        .forced = mealy_forced_waits(mealy),
        .groups = xcalloc(groups, sizeof *proof->groups),
        .witnesses = xcalloc(transitions, sizeof *proof->witnesses),
    };
    VEC_RESERVE(&proof->tests, groups);
    proof->tests.len = groups;
    count_words(proof);
    add_groups(proof);
    proof->left = (uint64_t)MIN(proof->total, CAP_TESTS);
    return proof->total <= CAP_TESTS;
}

void proof_free(struct proof *proof)
{
    free(proof->ranks);
    free(proof->forced);
    free(proof->groups);
    free(proof->counts);
    free(proof->patterns);
    free(proof->witnesses);
    VEC_FREE(&proof->tests);
    *proof = (struct proof){0};
}

uint32_t proof_expand(struct proof *proof, uint32_t node, uint32_t state, uint32_t depth,
                      bool after_quiet)
{
    size_t letters = proof->mealy->letters->len, first = proof->tests.len;
    VEC_RESERVE(&proof->tests, first + letters);
    proof->tests.len += letters;
    /* The nodes of one state and depth all begin alike, so the first is kept as a pattern. */
    uint32_t *pattern =
        &proof->patterns[count_at(proof, depth, state, after_quiet) - proof->counts];
    if (!*pattern) {
        for (size_t letter = 0; letter < letters; letter++)
            proof->tests.at[first + letter] = (struct test_node){
                (uint32_t)MIN(count_child(proof, state, (Letter)letter, depth, after_quiet),
                              CAP_TESTS),
                0};
        *pattern = (uint32_t)first;
        return proof_expand(proof, node, state, depth, after_quiet);
    }
    memcpy(proof->tests.at + first, proof->tests.at + *pattern, letters * sizeof *proof->tests.at);
    return proof->tests.at[node].children = (uint32_t)first;
}

/* Counts the test that leads from `*from` to the `len` positions after it. */
static void see(struct proof *proof, uint32_t group, const struct position *from, size_t len,
                bool after_quiet)
{
    uint32_t nodes[2 * CAP_BOUND + 2], depth = proof->groups[group].depth;
    nodes[0] = group;
    for (size_t i = 0; i < len; i++) {
        if (!proof->tests.at[nodes[i]].left)
            return;
        nodes[i + 1] = from[i + 1].letter + proof_children(proof, nodes[i], from[i].state,
                                                           depth - (from[i].length - from->length),
                                                           after_quiet);
        after_quiet = from[i + 1].after_quiet;
    }
    if (!proof->tests.at[nodes[len]].left)
        return;
    for (size_t i = 0; i <= len; i++)
        proof->tests.at[nodes[i]].left--;
    proof->left--;
}

static bool is_open(const struct proof *proof, uint32_t group, uint32_t level)
{
    return level < proof->groups[group].deadline && proof->tests.at[group].left;
}

void proof_start(Trail *trail)
{
    trail->len = 0;
    VEC_PUSH(trail, (struct position){.letter = LETTER_NONE});
}

void proof_advance(struct proof *proof, Trail *trail, Letter letter)
{
    struct position from = VEC_LAST(trail);
    size_t index = from.state * proof->mealy->letters->len + letter;
    const struct transition *step = &proof->mealy->transitions[index];
    struct position here = {step->to, MAX(from.level, proof->ranks[index]),
                            from.length + !proof->forced[index], letter, step->answer == SYM_QUIET};
    VEC_PUSH(trail, here);

    /* A test has its group's full depth, unless nothing can follow it. */
    bool cut_short = is_end(proof, &here);
    for (size_t len = cut_short ? 0 : 1; len < trail->len; len++) {
        const struct position *start = &VEC_LAST(trail) - len;
        uint32_t length = here.length - start->length,
                 before = len ? from.length - start->length : 0;
        if (before >= proof->bound)
            break;
        if (len) {
            uint32_t own = proof_group(proof, start->state, LETTER_NONE);
            uint32_t depth = proof->groups[own].depth;
            if (before < depth && (length == depth || cut_short) &&
                is_open(proof, own, start->level))
                see(proof, own, start, len, proof_entered_quietly(proof, start->state));
        }
        if (start > trail->at && (length == proof->bound || cut_short)) {
            uint32_t group = proof_group(proof, start[-1].state, start->letter);
            if (is_open(proof, group, start[-1].level))
                see(proof, group, start, len, start->after_quiet);
        }
    }
}

struct visit {
    Node node;
    uint32_t next; /* the letter to go on with */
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

bool proof_read_tree(struct proof *proof, const struct tree *tree, Word *counterexample)
{
    VEC(struct visit) stack = {0};
    Trail trail = {0};
    size_t shortest = SIZE_MAX;
    proof_start(&trail);
    VEC_PUSH(&stack, (struct visit){NODE_ROOT, 0});
    while (stack.len) {
        Letter letter = 0;
        Node child = stack.len < shortest ? next_child(tree, &VEC_LAST(&stack), &letter) : 0;
        if (!child) {
            trail.len = --stack.len;
            continue;
        }
        const struct transition *step = mealy_at(proof->mealy, VEC_LAST(&trail).state, letter);
        if (step->answer != tree_answer(tree, child)) {
            shortest = stack.len;
            counterexample->len = 0;
            for (size_t i = 1; i < trail.len; i++)
                VEC_PUSH(counterexample, trail.at[i].letter);
            VEC_PUSH(counterexample, letter);
            continue;
        }
        uint32_t *witnesses = &proof->witnesses[step - proof->mealy->transitions];
        *witnesses = MIN(*witnesses + tree->nodes.at[child].votes, TREE_MOST_VOTES);
        proof_advance(proof, &trail, letter);
        if (step->to == MEALY_END)
            trail.len--;
        else
            VEC_PUSH(&stack, (struct visit){child, 0});
    }
    VEC_FREE(&stack);
    VEC_FREE(&trail);
    return shortest == SIZE_MAX;
}
