/* What `tolerate` has set aside, grouped for people. */
#ifndef CALLSTAR_SESSION_OUTVOTED_H
#define CALLSTAR_SESSION_OUTVOTED_H

#include "diagnosis/evidence.h"
#include "session/workspace.h"

typedef VEC(struct odd_answer) OddAnswers;

OddAnswers outvoted_list(const struct workspace *workspace);
void outvoted_free(OddAnswers *answers);

/* Appends a sentence with their number, and one that names each group, if there are any. */
void outvoted_remark(const struct workspace *workspace, StrVec *remarks);

#endif
