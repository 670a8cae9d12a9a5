/* The observation tree: every answer that is known, by the word that leads to it. */
#ifndef CALLSTAR_LEARN_TREE_H
#define CALLSTAR_LEARN_TREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/letters.h"

typedef uint32_t Node;

enum {
    NODE_UNKNOWN,
    NODE_ROOT,
    /* Leaves that many parents share. */
    NODE_OUTSIDE,
    NODE_NEVER,
    NODE_GIVEN_UP, /* an outcome that did not come in enough repeats; also SYM_NEVER */
};

enum {
    TREE_MOST_VOTES = (1 << 14) - 1
};

/* Most nodes have one child, and `below` is that child. With a second, `wide` is set and `below`
 * is where the node's row of children begins. While `undecided` is set, it is not known whether
 * `overlap` allows a callin next; see overlap.h. */
struct tree_node {
    Sym answer; /* SYM_NONE while an error callback may still overturn a callin's `ok` */
    uint32_t below;
    uint32_t witness; /* the first run that gave the answer, in the caller's numbering */
    unsigned letter : 16, wide : 1, undecided : 1, votes : 14;
};

struct tree {
    const struct letters *letters;
    VEC(struct tree_node) nodes;
    VEC(Node) children;
    size_t timeouts; /* the quiet answers of all runs */
};

void tree_init(struct tree *tree, const struct letters *letters);
void tree_free(struct tree *tree);

/* The stored child, even one whose answer is not certain yet. */
static inline Node tree_child(const struct tree *tree, Node node, Letter letter)
{
    const struct tree_node *parent = &tree->nodes.at[node];
    if (parent->wide)
        return tree->children.at[parent->below + letter];
    return tree->nodes.at[parent->below].letter == letter ? parent->below : NODE_UNKNOWN;
}

/* Whether a run gave the node its answer, so that it has a witness. */
static inline bool tree_has_witness(const struct tree *tree, Node node)
{
    return tree->nodes.at[node].letter != LETTER_NONE;
}

static inline Sym tree_answer(const struct tree *tree, Node node)
{
    return tree->nodes.at[node].answer;
}

/* The node whose answer the letter gets, or NODE_UNKNOWN. After an answer that ends the run, and
 * for a wait directly after a quiet, that is the same node again. It assumes that `overlap`
 * allows the letter, unless the tree knows better. */
static inline Node tree_step_assuming(const struct tree *tree, Node node, Letter letter)
{
    Sym answer = tree_answer(tree, node);
    if (sym_ends_run(answer))
        return node;
    if (answer == SYM_QUIET && letters_is_wait(tree->letters, letter))
        return letter == tree->letters->wait ? node : NODE_NEVER;
    Node child = tree_child(tree, node, letter);
    return tree_answer(tree, child) ? child : NODE_UNKNOWN;
}

/* The same with no assumption: a callin's answer is unknown until it is known to be allowed. */
static inline Node tree_step(const struct tree *tree, Node node, Letter letter)
{
    Node next = tree_step_assuming(tree, node, letter);
    bool certain = !tree->nodes.at[node].undecided || next == node || next == NODE_OUTSIDE ||
                   letters_is_wait(tree->letters, letter);
    return certain ? next : NODE_UNKNOWN;
}

/* tree_step_assuming(), which at a choice goes on into one of the outcomes that have come. */
Node tree_step_any(const struct tree *tree, Node node, Letter letter);

/* Follows the word from `*node` as far as it is answered, and returns that length. */
size_t tree_follow(const struct tree *tree, Node *node, const Letter *word, size_t len);

/* The node that answers the word's last letter, or NODE_UNKNOWN. */
Node tree_find(const struct tree *tree, const Word *word);

/* Adds a child with no answer yet. */
Node tree_grow(struct tree *tree, Node node, Letter letter);

/* Makes one of the shared leaves a child. */
void tree_attach(struct tree *tree, Node node, Letter letter, Node leaf);

/* Forgets how many runs gave each answer, so that the runs can be counted again. */
void tree_clear_votes(struct tree *tree);

/* Records one more run's answer. False is a conflict: the node has another answer. */
bool tree_vote(struct tree *tree, Node node, Sym answer, uint32_t witness);

#endif
