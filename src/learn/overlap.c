#include "learn/overlap.h"

/* The answer of a wait at the node, or SYM_NONE. */
static Sym wait_answer(const struct tree *tree, Node node)
{
    return tree_answer(tree, tree_step(tree, node, tree->letters->wait));
}

/* A wait is outside the purpose only at the start of a run. */
static bool is_at_rest(const struct tree *tree, Node node)
{
    return wait_answer(tree, node) == SYM_QUIET || wait_answer(tree, node) == SYM_OUTSIDE;
}

static bool leads_on(const struct tree *tree, Node node)
{
    return tree_has_witness(tree, node) && !sym_ends_run(tree_answer(tree, node));
}

static void decide_from(struct tree *tree, Node node, uint32_t early)
{
    const struct letters *letters = tree->letters;
    if (!wait_answer(tree, node))
        return;
    bool at_rest = is_at_rest(tree, node);
    tree->nodes.at[node].undecided = false;
    for (size_t i = 0; i < letters->len; i++) {
        Letter letter = (Letter)i;
        if (!letters_is_wait(letters, letter) && letters_too_early(letters, early, at_rest))
            tree_attach(tree, node, letter, NODE_OUTSIDE);
        Node child = tree_child(tree, node, letter);
        if (leads_on(tree, child))
            decide_from(tree, child, letters_count_early(letters, early, at_rest, letter));
    }
}

void overlap_decide(struct tree *tree, const Letter *word, size_t len)
{
    Node node = NODE_ROOT;
    uint32_t early = 0;
    for (size_t i = 0; !tree->nodes.at[node].undecided; i++) {
        if (i == len || !leads_on(tree, tree_child(tree, node, word[i])))
            return;
        early = letters_count_early(tree->letters, early, is_at_rest(tree, node), word[i]);
        node = tree_child(tree, node, word[i]);
    }
    decide_from(tree, node, early);
}

size_t overlap_decided_len(const struct tree *tree, const Word *word)
{
    Node node = NODE_ROOT;
    size_t len = tree_follow(tree, &node, word->at, word->len);
    if (len == word->len)
        return len;
    len += !tree->nodes.at[node].undecided;
    while (len < word->len && letters_is_wait(tree->letters, word->at[len]))
        len++;
    return len;
}
