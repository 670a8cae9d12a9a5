/* `link python FILE.py` and `link node FILE.js`: an interpreter runs our agent, which loads the
 * harness. Further words of the line are the interpreter's options. */
#ifndef CALLSTAR_LINK_INTERPRETER_H
#define CALLSTAR_LINK_INTERPRETER_H

#include "link/launch.h"

extern const struct link_kind link_python, link_node;

#endif
