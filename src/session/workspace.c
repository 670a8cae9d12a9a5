#include "session/workspace.h"

struct alphabet *workspace_alphabet(const struct workspace *workspace,
                                    const struct purpose *purpose, struct error *error)
{
    return alphabet_new(purpose, &workspace->signature, &workspace->run_store.seen,
                        STRICTNESS_EARLY, error);
}

bool workspace_imply_inline(const struct workspace *workspace, struct purpose *purpose,
                            struct error *error)
{
    return purpose->has_inline || !workspace->signature.tells_inline ||
           !(workspace->location.model || purpose->expects) ||
           purpose_add(purpose, "inline", workspace->location.name, error);
}

bool workspace_bind(struct workspace *workspace, struct error *error)
{
    workspace_unproject(workspace);
    alphabet_free(workspace->alphabet);
    workspace->alphabet = NULL;
    if (workspace_imply_inline(workspace, workspace->purpose, error))
        workspace->alphabet = workspace_alphabet(workspace, workspace->purpose, error);
    return workspace->alphabet;
}

bool workspace_recheck(const struct workspace *workspace, struct error *error)
{
    struct alphabet *alphabet = alphabet_new(workspace->purpose, &workspace->signature,
                                             &workspace->run_store.seen, STRICTNESS_LATE, error);
    bool ok = alphabet;
    alphabet_free(alphabet);
    return ok;
}

void workspace_project(struct workspace *workspace)
{
    if (workspace->projection.revived)
        workspace_unproject(workspace);
    if (workspace->alphabet && !workspace->projection.alphabet)
        projection_init(&workspace->projection, workspace->alphabet, &workspace->run_store);
}

void workspace_unproject(struct workspace *workspace)
{
    workspace->on_unproject(workspace->context);
    projection_free(&workspace->projection);
}

void workspace_read(const struct workspace *workspace, const struct run *run,
                    struct reading *reading)
{
    reading_of(reading, workspace->alphabet, run, workspace->purpose->timeout_ms);
}

const struct run *workspace_failure(const struct workspace *workspace, Node node, Letter letter,
                                    const char *mark)
{
    const struct tree *tree = &workspace->projection.tree;
    node = tree_step(tree, node, letter);
    if (tree_answer(tree, node) != SYM_ERR)
        return NULL;
    const struct run *run = run_store_at(&workspace->run_store, tree->nodes.at[node].witness);
    if (!run_step_is(run, run->len - 1, mark))
        return NULL;
    /* The run may have gone on after this error, and failed later. */
    CLEANUP(reading_free) struct reading reading = {0};
    workspace_read(workspace, run, &reading);
    return VEC_LAST(&reading.moves).step == run->len - 1 ? run : NULL;
}

void workspace_free(struct workspace *workspace)
{
    projection_free(&workspace->projection);
    run_store_free(&workspace->run_store);
    signature_free(&workspace->signature);
    location_free(&workspace->location);
}
