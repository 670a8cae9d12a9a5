#include "learn/teacher.h"

size_t teacher_follow(const struct tree *tree, const struct query *query, Node *node)
{
    *node = NODE_ROOT;
    if (!query->assumed)
        return tree_follow(tree, node, query->word->at, query->word->len);
    size_t len = 0;
    for (Node next; len < query->word->len; len++, *node = next) {
        next = tree_step_assuming(tree, *node, query->word->at[len]);
        if (!next)
            break;
    }
    return len;
}

bool teacher_knows(const struct tree *tree, const struct query *query)
{
    Node node;
    return teacher_follow(tree, query, &node) == query->word->len &&
           tree->nodes.at[node].votes >= query->votes;
}

bool teacher_ask(const struct teacher *teacher, const struct query *query)
{
    if (!teacher->post(teacher->context, query))
        return false;
    for (bool idle = false; !idle && !teacher_knows(teacher->tree, query);)
        if (!teacher->await(teacher->context, &idle))
            return false;
    return true;
}

bool teacher_flush(const struct teacher *teacher)
{
    for (bool idle = false; !idle;)
        if (!teacher->await(teacher->context, &idle))
            return false;
    return true;
}
