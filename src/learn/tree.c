#include "learn/tree.h"

#include <string.h>

void tree_init(struct tree *tree, const struct letters *letters)
{
    static const Sym answers[] = {
        [NODE_UNKNOWN] = SYM_NONE, [NODE_ROOT] = SYM_OK,        [NODE_OUTSIDE] = SYM_OUTSIDE,
        [NODE_NEVER] = SYM_NEVER,  [NODE_GIVEN_UP] = SYM_NEVER,
    };
    *tree = (struct tree){.letters = letters};
    for (size_t i = 0; i < COUNT_OF(answers); i++)
        VEC_PUSH(&tree->nodes, (struct tree_node){.answer = answers[i],
                                                  .letter = LETTER_NONE,
                                                  .votes = TREE_MOST_VOTES});
    tree->nodes.at[NODE_ROOT].undecided = letters->limits_overlap;
}

void tree_free(struct tree *tree)
{
    VEC_FREE(&tree->nodes);
    VEC_FREE(&tree->children);
}

Node tree_step_any(const struct tree *tree, Node node, Letter letter)
{
    Node next = tree_step_assuming(tree, node, letter);
    for (size_t i = letter + 1U; tree_answer(tree, next) == SYM_CHOICE && i < tree->letters->len &&
                                 tree->letters->at[i].base == letter;
         i++)
        if (tree_has_witness(tree, tree_child(tree, node, (Letter)i)))
            return tree_child(tree, node, (Letter)i);
    return next;
}

size_t tree_follow(const struct tree *tree, Node *node, const Letter *word, size_t len)
{
    for (size_t i = 0; i < len; i++) {
        Node next = tree_step(tree, *node, word[i]);
        if (!next)
            return i;
        *node = next;
    }
    return len;
}

Node tree_find(const struct tree *tree, const Word *word)
{
    Node node = NODE_ROOT;
    return tree_follow(tree, &node, word->at, word->len) == word->len ? node : NODE_UNKNOWN;
}

void tree_attach(struct tree *tree, Node node, Letter letter, Node leaf)
{
    struct tree_node *parent = &tree->nodes.at[node];
    if (!parent->wide) {
        size_t start = tree->children.len, width = tree->letters->len;
        VEC_RESERVE(&tree->children, start + width);
        memset(tree->children.at + start, 0, width * sizeof(Node));
        tree->children.len += width;
        if (parent->below)
            tree->children.at[start + tree->nodes.at[parent->below].letter] = parent->below;
        parent->below = (uint32_t)start;
        parent->wide = true;
    }
    tree->children.at[parent->below + letter] = leaf;
}

Node tree_grow(struct tree *tree, Node node, Letter letter)
{
    Node child = (Node)tree->nodes.len;
    VEC_PUSH(&tree->nodes,
             (struct tree_node){.letter = letter, .undecided = tree->letters->limits_overlap});
    struct tree_node *parent = &tree->nodes.at[node];
    if (parent->wide || parent->below)
        tree_attach(tree, node, letter, child);
    else
        parent->below = child;
    return child;
}

void tree_clear_votes(struct tree *tree)
{
    tree->timeouts = 0;
    for (Node node = 0; node < tree->nodes.len; node++)
        if (tree_has_witness(tree, node))
            tree->nodes.at[node].votes = 0;
}

bool tree_vote(struct tree *tree, Node node, Sym answer, uint32_t witness)
{
    struct tree_node *it = &tree->nodes.at[node];
    if (!it->answer) {
        it->answer = answer;
        it->witness = witness;
    }
    if (it->answer != answer)
        return false;
    tree->timeouts += answer == SYM_QUIET;
    if (it->votes < TREE_MOST_VOTES)
        it->votes++;
    return true;
}
