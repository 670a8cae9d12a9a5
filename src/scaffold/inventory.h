/* The inventory of a class: every call that might be a callin, and the lines of a harness that has
 * them all. Shorter harnesses are cut from it.
 *
 * A helper in the class's language prints it. Each record is one line, with tabs between its
 * fields:
 *
 *     candidate  ID  METHOD  FACTS  CALLBACKS  CALL    of two overloads, the likelier first
 *     skip       METHOD  REASON                        a method that cannot be tried
 *     line       CONDITIONS  TEXT                      a line of the harness
 *     split      CALLBACK                              its key `value` shows a state
 *     problem    TEXT                                  there is no harness, for this reason
 *     android                                          ask again, with Android's framework
 *     kotlin     [main]                                ask again, for a harness in Kotlin; with
 *                                                      `main`, the class uses Dispatchers.Main
 *     java                                             ask again, for a harness in Java after all
 *
 * The facts are what only the language knows: `way` (the call makes the object), `arguments` (it
 * has some), `listener` (one of them is made for this class), `state` (it reads a property or an
 * enum), `inherited`, and `distant` (from a very large base class).
 *
 * A line is kept if all its conditions hold. `callin=ID` holds if the candidate is a callin,
 * `setup=ID` if the constructor makes its call, and `runs=ID` for either. `came=CALLBACK` holds if
 * the callback has been seen, and `used=WORD` if another line that is kept has the word.
 * In a line, @NAME@ stands for the callin's name, @CALLBACKS@ for the callbacks as quoted strings,
 * and @HERE@ for the quoted path from the harness to the folder that callstar was started in. */
#ifndef CALLSTAR_SCAFFOLD_INVENTORY_H
#define CALLSTAR_SCAFFOLD_INVENTORY_H

#include "base/error.h"
#include "scaffold/candidate.h"

#define INVENTORY_WORDS "agent/scaffold/words.txt"

struct inventory_line {
    StrVec conditions;
    char *text;
};

struct inventory {
    VEC(struct candidate) candidates; /* the most promising first */
    StrVec skipped, skip_reasons;
    VEC(struct inventory_line) lines;
    SymVec splits;
    char *words;         /* the text of INVENTORY_WORDS */
    const char *comment; /* what begins one in the harness */
    bool wants_android, wants_kotlin, wants_java, uses_main_dispatcher;
};

/* Fills a zeroed inventory. A `problem` is a STATUS_USAGE. */
bool inventory_parse(struct inventory *inventory, const char *text, struct error *error);
/* Adds the callin that an agent declares under the virtual clock. */
void inventory_add_elapse(struct inventory *inventory);
void inventory_free(struct inventory *inventory);

/* Which harness to cut. Candidates go by their ids. */
struct inventory_cut {
    bool is_for_trial; /* then every candidate is a callin under its id, and the lists are empty */
    SymVec callins, setup;
    SymVec callbacks; /* for `came=` */
    SymVec declared;  /* for @CALLBACKS@ */
    SymVec marked;    /* the candidates that get a comment above their call */
    SymVec marks;     /* the text of each */
    const char *here;
};

char *inventory_render(const struct inventory *inventory, const struct inventory_cut *cut);
void inventory_free_cut(struct inventory_cut *cut);

#endif
