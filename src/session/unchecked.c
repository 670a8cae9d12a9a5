#include "session/unchecked.h"

#include "model/minimise.h"
#include "session/result.h"

/* With this teacher, a table is filled up to the first cell that the tree lacks. */
static bool post_nothing(void *context, const struct query *query)
{
    (void)context, (void)query;
    return false;
}

static bool ignore_event(void *context, const struct learner_event *event)
{
    (void)context, (void)event;
    return true;
}

/* The states that the runs have shown so far, and one more for every row that has no state yet. An
 * input that was never tried counts as outside the purpose, which claims nothing about it. */
static struct typestate *guess_typestate(const struct workspace *workspace)
{
    const struct tree *tree = &workspace->projection.tree;
    const struct letters *letters = tree->letters;
    struct teacher teacher = {tree, .trust = 1, .post = post_nothing, .notify = ignore_event};
    struct table table;
    table_init(&table, &teacher, 0);
    table_close(&table);
    uint32_t unexplored = (uint32_t)MAX(table.states.len, 1);
    struct mealy *mealy = mealy_new(letters, unexplored + 1);
    for (size_t i = 0; i < mealy->states * letters->len; i++) {
        uint32_t state = (uint32_t)(i / letters->len), row = TABLE_NONE;
        const struct letter *input = &letters->at[i % letters->len];
        Node from = state ? NODE_UNKNOWN : NODE_ROOT;
        if (state < table.states.len) {
            from = table.rows.at[table.states.at[state]].node;
            row = table_extension(&table, state, input->primary);
        }
        Sym answer = from ? tree_answer(tree, tree_step(tree, from, input->primary)) : SYM_NONE;
        if (!answer)
            answer = input->expects ? SYM_NEVER : SYM_OUTSIDE;
        uint32_t to = row == TABLE_NONE ? TABLE_NONE : table.rows.at[row].state;
        if (to == TABLE_NONE)
            to = input->neutral || answer == SYM_QUIET ? state : unexplored;
        mealy->transitions[i] = (struct transition){sym_ends_run(answer) ? MEALY_END : to, answer};
    }
    struct typestate *typestate = mealy_typestate(mealy, workspace->location.name);
    typestate->states.at[unexplored].name = sym_intern("unexplored");
    mealy_free(mealy);
    table_free(&table);
    return typestate;
}

struct typestate *unchecked_typestate(const struct workspace *workspace,
                                      const struct learner *learner)
{
    if (!workspace->projection.alphabet || workspace->run_store.len == workspace->run_store.first)
        return NULL;
    struct typestate *raw = learner && learner->hypothesis
                                ? mealy_typestate(learner->hypothesis, workspace->location.name)
                                : guess_typestate(workspace);
    struct typestate *typestate = minimise_typestate(raw);
    typestate_free(raw);
    result_describe(workspace, typestate, NULL);
    typestate->unchecked = true;
    return typestate;
}
