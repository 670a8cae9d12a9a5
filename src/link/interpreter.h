/* `link python FILE.py` and `link node FILE.js`: an interpreter runs our agent, which loads the
 * harness. Further words of the line are the interpreter's options. */
#ifndef CALLSTAR_LINK_INTERPRETER_H
#define CALLSTAR_LINK_INTERPRETER_H

#include "link/launch.h"

extern const struct link_kind link_python, link_node;

/* Appends the interpreter that such a link would run, and what it needs in its environment. */
bool interpreter_find(const struct link_spec *spec, StrVec *argv, StrVec *env, struct error *error);

#endif
