#include "learn/teacher.h"

bool teacher_knows(const struct tree *tree, const struct question *question)
{
    Node node = tree_find(tree, question->word);
    return node && tree->nodes.at[node].votes >= question->votes;
}

bool teacher_ask(const struct teacher *teacher, const struct question *question)
{
    if (!teacher->post(teacher->context, question))
        return false;
    for (bool idle = false; !idle && !teacher_knows(teacher->tree, question);)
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
