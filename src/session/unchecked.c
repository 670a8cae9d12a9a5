#include "session/unchecked.h"

#include "model/minimise.h"
#include "session/result.h"

enum {
    MOST_GUESSED_STATES = 1000, /* each is compared with all others, while the user waits */
    UNEXPLORED = 1,             /* the state for wherever no run has gone on */
};

struct node_pair {
    Node a, b;
};

/* Folds the observation tree: a node in which every input was tried is the first such state that
 * no run tells it from. Any other node is a state by itself, since too little is known of it. */
struct guess {
    const struct tree *tree;
    size_t most_states;
    VEC(Node) states;
    VEC(struct transition) transitions;
    VEC(struct node_pair) open;
};

static bool are_apart(struct guess *guess, Node a, Node b)
{
    const struct tree *tree = guess->tree;
    guess->open.len = 0;
    VEC_PUSH(&guess->open, (struct node_pair){a, b});
    for (size_t at = 0; at < guess->open.len; at++) {
        struct node_pair from = guess->open.at[at];
        for (size_t letter = 0; letter < tree->letters->len; letter++) {
            struct node_pair to = {tree_step(tree, from.a, (Letter)letter),
                                   tree_step(tree, from.b, (Letter)letter)};
            if (!to.a || !to.b || (to.a == from.a && to.b == from.b))
                continue;
            if (tree_answer(tree, to.a) != tree_answer(tree, to.b))
                return true;
            if (!sym_ends_run(tree_answer(tree, to.a)))
                VEC_PUSH(&guess->open, to);
        }
    }
    return false;
}

static bool is_explored(const struct tree *tree, Node node)
{
    for (size_t letter = 0; letter < tree->letters->len; letter++) {
        Node next = tree_step(tree, node, (Letter)letter);
        if (next && next != node && tree_has_witness(tree, next))
            return true;
    }
    return false;
}

static bool is_complete(const struct tree *tree, Node node)
{
    for (size_t letter = 0; node && letter < tree->letters->len; letter++)
        if (letters_is_primary(tree->letters, (Letter)letter) &&
            !tree->letters->at[letter].neutral && !tree_step(tree, node, (Letter)letter))
            return false;
    return node;
}

static uint32_t state_of(struct guess *guess, Node node)
{
    if (!is_explored(guess->tree, node))
        return UNEXPLORED;
    bool complete = is_complete(guess->tree, node);
    for (uint32_t state = 0; complete && state < guess->states.len; state++)
        if (is_complete(guess->tree, guess->states.at[state]) &&
            !are_apart(guess, node, guess->states.at[state]))
            return state;
    if (guess->states.len >= guess->most_states)
        return UNEXPLORED;
    VEC_PUSH(&guess->states, node);
    return (uint32_t)guess->states.len - 1;
}

/* An input that was never tried counts as outside the purpose, which claims nothing about it. */
static struct transition guess_transition(struct guess *guess, uint32_t state, Letter letter)
{
    const struct tree *tree = guess->tree;
    const struct letter *input = &tree->letters->at[letter];
    Node from = guess->states.at[state];
    Node to = from ? tree_step(tree, from, input->primary) : NODE_UNKNOWN;
    if (!to)
        return (struct transition){MEALY_END, input->expects ? SYM_NEVER : SYM_OUTSIDE};
    Sym answer = tree_answer(tree, to);
    if (sym_ends_run(answer))
        return (struct transition){MEALY_END, answer};
    bool stays =
        to == from || input->neutral || (answer == SYM_QUIET && !are_apart(guess, to, from));
    return (struct transition){stays ? state : state_of(guess, to), answer};
}

static struct typestate *guess_typestate(const struct workspace *workspace)
{
    const struct tree *tree = &workspace->projection.tree;
    uint64_t most = workspace->options.max_states;
    struct guess guess = {
        tree, .most_states = most && most < MOST_GUESSED_STATES ? most + 1 : MOST_GUESSED_STATES};
    VEC_PUSH(&guess.states, NODE_ROOT);
    VEC_PUSH(&guess.states, NODE_UNKNOWN);
    for (uint32_t state = 0; state < guess.states.len; state++) {
        for (size_t letter = 0; letter < tree->letters->len; letter++) {
            struct transition transition = guess_transition(&guess, state, (Letter)letter);
            VEC_PUSH(&guess.transitions, transition);
        }
    }
    struct mealy mealy = {tree->letters, (uint32_t)guess.states.len,
                          .transitions = guess.transitions.at};
    struct typestate *typestate = mealy_typestate(&mealy, workspace->location.name);
    typestate->states.at[UNEXPLORED].name = sym_intern("unexplored");
    VEC_FREE(&guess.states);
    VEC_FREE(&guess.transitions);
    VEC_FREE(&guess.open);
    return typestate;
}

struct typestate *unchecked_typestate(const struct workspace *workspace,
                                      const struct learner *learner)
{
    if (!workspace->projection.alphabet || !is_explored(&workspace->projection.tree, NODE_ROOT))
        return NULL;
    struct typestate *raw = learner && learner->hypothesis
                                ? mealy_typestate(learner->hypothesis, workspace->location.name)
                                : guess_typestate(workspace);
    struct typestate *typestate = minimise_typestate(raw);
    typestate_free(raw);
    result_name_states(workspace->purpose, typestate, NULL);
    typestate->unchecked = true;
    if (workspace->signature.system)
        typestate->guarantee.system = xstrdup(workspace->signature.system);
    VEC_FOREACH (line, &workspace->purpose->lines)
        if (purpose_shapes(line) && !purpose_is_superseded(workspace->purpose, line))
            strvec_push(&typestate->guarantee.lines, line->text);
    return typestate;
}
