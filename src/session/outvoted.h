/* What `tolerate` has set aside, grouped for people. */
#ifndef CALLSTAR_SESSION_OUTVOTED_H
#define CALLSTAR_SESSION_OUTVOTED_H

#include "session/workspace.h"

/* The times that one input gave one odd answer in place of one usual answer. */
struct odd_answer {
    Sym input, odd;
    Sym usual;        /* SYM_NONE if the tree has no answer there */
    bool is_callback; /* both answers are callbacks */
    size_t count;
    Word word;    /* the shortest that has had it */
    uint32_t run; /* the id of that run */
};

typedef VEC(struct odd_answer) OddAnswers;

OddAnswers outvoted_list(const struct workspace *workspace);
void outvoted_free(OddAnswers *answers);

/* Appends a sentence with their number, and one that names each group, if there are any. */
void outvoted_remark(const struct workspace *workspace, StrVec *remarks);

#endif
