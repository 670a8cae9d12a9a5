#include "learn/teacher.h"

bool teacher_knows(const struct tree *tree, const struct query *query)
{
    Node node = tree_find(tree, query->word);
    return node && tree->nodes.at[node].votes >= query->votes;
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
