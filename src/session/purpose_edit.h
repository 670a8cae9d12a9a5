/* A purpose as it would be after some commands, built without touching the session. */
#ifndef CALLSTAR_SESSION_PURPOSE_EDIT_H
#define CALLSTAR_SESSION_PURPOSE_EDIT_H

#include "session/workspace.h"

struct purpose_edit {
    struct strbuf source;
    Refinements refinements;
    RunIndices discarded;
    struct purpose *purpose;
    struct alphabet *alphabet; /* NULL if the session has none */
};

/* The purpose of these bytes, with the overrides that no refinement has replaced. */
struct purpose *purpose_edit_purpose(const struct workspace *workspace, const struct strbuf *source,
                                     const Refinements *refinements, struct error *error);

/* Applies purpose lines, `undo LINE` and `discard RUN[-RUN]` to `source`. Free the edit in any
 * case. */
bool purpose_edit_make(struct purpose_edit *edit, const struct workspace *workspace,
                       const struct strbuf *source, const StrVec *commands, const char *why,
                       struct error *error);
void purpose_edit_free(struct purpose_edit *edit);

#endif
