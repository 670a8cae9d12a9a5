/* A harness with every method that might be a callin, from which shorter ones are cut.
 *
 * A helper in the class's language prints it. Each record is one line, with tabs between its
 * fields:
 *
 *     candidate  NAME  METHOD  ROLE  CALLBACKS  CALL    the likeliest first
 *     skip       METHOD  REASON                         a method that cannot be tried
 *     line       CONDITIONS  TEXT                       a line of the harness
 *     problem    TEXT                                   there is no harness, for this reason
 *     android                                           ask again, with Android's framework
 *
 * A line is kept if all its conditions hold. `callin=NAME` holds if the candidate is a callin,
 * `setup=NAME` if the constructor makes its call, and `runs=NAME` for either. `came=CALLBACK` holds
 * if the callback has been seen, and `used=WORD` if another line that is kept has the word.
 * In a line, @CALLBACKS@ stands for the callbacks as quoted strings, and @HERE@ for the quoted path
 * from the harness to the folder that callstar was started in. */
#ifndef CALLSTAR_SCAFFOLD_OUTLINE_H
#define CALLSTAR_SCAFFOLD_OUTLINE_H

#include "base/error.h"
#include "base/sym.h"
#include "base/vec.h"

/* What a candidate looks like. What it does is for the trial to find. */
enum candidate_role {
    ROLE_WAY, /* it makes the object */
    ROLE_ACTION,
    ROLE_ACCESSOR, /* it probably reads or writes a setting */
    ROLE_GETTER,   /* it probably changes nothing, and its result has few values */
    ROLE_LISTENER, /* it takes a listener whose type is made for the class */
    ROLE_FUNCTION, /* it takes a plain function */
};

struct candidate {
    Sym name;   /* in the trial, where each overload has its own */
    Sym method; /* in the finished harness, which has at most one of the overloads */
    enum candidate_role role;
    SymVec callbacks; /* those of the listeners that it passes */
    char *call;       /* for people */
};

struct outline_line {
    StrVec conditions;
    char *text;
};

struct harness_outline {
    VEC(struct candidate) candidates;
    StrVec skipped, skip_reasons;
    VEC(struct outline_line) lines;
    bool wants_android;
};

/* Fills a zeroed outline. A `problem` is a STATUS_USAGE. */
bool outline_parse(struct harness_outline *outline, const char *text, struct error *error);
void outline_free(struct harness_outline *outline);

/* Which harness to cut. Candidates go by their names. */
struct outline_cut {
    const SymVec *callins, *setup;
    const SymVec *callbacks; /* for `came=`; NULL for the trial, which has them all */
    const SymVec *declared;  /* for @CALLBACKS@, or NULL */
    const char *here;
};

char *outline_render(const struct harness_outline *outline, const struct outline_cut *cut);

/* The text with each overload's name changed to that of its method. */
char *outline_rename(const struct harness_outline *outline, const char *text);

#endif
