/* A call that might become a callin, and what its name and its signature suggest. What it really
 * does is for the trial to find. The words that count are in src/agent/scaffold/words.txt. */
#ifndef CALLSTAR_SCAFFOLD_CANDIDATE_H
#define CALLSTAR_SCAFFOLD_CANDIDATE_H

#include "base/sym.h"

enum candidate_role {
    ROLE_WAY, /* it makes the object */
    ROLE_ACTION,
    ROLE_GETTER,       /* it probably changes nothing, and its result has few values */
    ROLE_REGISTRATION, /* its name says that it adds a listener */
    ROLE_LISTENER,     /* it takes a listener, and either registers that or begins a request */
};

struct candidate {
    Sym id;           /* its name as a callin of the trial, where each overload has its own */
    Sym method;       /* its name in the finished harness, which has only one of the overloads */
    SymVec callbacks; /* those of the listeners that it passes */
    char *call;       /* for people */
    enum candidate_role role;
    Sym verb;            /* the usual verb that its name begins with, or SYM_NONE */
    int promise;         /* how likely it is to matter: above 0 for a main call */
    bool takes_function; /* of a type such as Runnable, which says nothing about the class */
    bool is_inherited, has_arguments;
};

/* Whether any word of the name, or the whole name, is in the list. `lists` is the text of the
 * table. */
bool candidate_has_word(const char *lists, const char *list, Sym name);

/* Fills in the fields from `role` on. The facts are those that inventory.h describes. */
void candidate_classify(struct candidate *candidate, const SymVec *facts, const char *lists);

#endif
