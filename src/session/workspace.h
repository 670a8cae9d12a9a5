/* What a session knows: the purpose, the stored runs, and the alphabet and tree made from them.
 * Only refine.c replaces the purpose. */
#ifndef CALLSTAR_SESSION_WORKSPACE_H
#define CALLSTAR_SESSION_WORKSPACE_H

#include "session/options.h"
#include "session/projection.h"

struct workspace {
    /* Called before the tree or the alphabet is freed, for whatever points into them. */
    void (*on_unproject)(void *context);
    void *context;
    struct location location;
    struct session_options options;
    struct strbuf source; /* the bytes of purpose.conf */
    struct purpose *purpose;
    Refinements refinements;
    struct signature signature;
    struct alphabet *alphabet; /* NULL until a harness has greeted */
    struct run_store run_store;
    struct projection projection; /* its alphabet is NULL while it has to be made again */
};

/* A new alphabet for this purpose and the harness that has greeted. */
struct alphabet *workspace_alphabet(const struct workspace *workspace,
                                    const struct purpose *purpose, struct error *error);

/* Adds the line `inline` where it goes without saying and the harness supports it: for a model
 * file, and under `expect`. */
bool workspace_imply_inline(const struct workspace *workspace, struct purpose *purpose,
                            struct error *error);

/* Makes the alphabet for the harness that has greeted. */
bool workspace_bind(struct workspace *workspace, struct error *error);

/* Checks the lines again, now that the runs have shown the callbacks and their keys. */
bool workspace_recheck(const struct workspace *workspace, struct error *error);

/* Makes the tree, if there is an alphabet and no tree that still holds; and drops the tree. */
void workspace_project(struct workspace *workspace);
void workspace_unproject(struct workspace *workspace);

/* Frees the tree, the runs, the signature and the location. refine_free() frees the purpose. */
void workspace_free(struct workspace *workspace);

/* The stored run in which the letter after the node crashed or blocked, as `mark` says; or NULL. */
const struct run *workspace_failure(const struct workspace *workspace, Node node, Letter letter,
                                    const char *mark);

/* Whether `max_seconds` will be over when the runner, a moment after `now`, starts another run. */
static inline bool workspace_is_late(const struct workspace *workspace, double now)
{
    return workspace->options.max_seconds > 0 && now + 0.2 > workspace->options.max_seconds;
}

void workspace_read(const struct workspace *workspace, const struct run *run,
                    struct reading *reading);

#endif
