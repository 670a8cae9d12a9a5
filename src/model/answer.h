/* A callin's answer under `inline`: its result and the callbacks that came inside it, as one name.
 *
 * The name is like `true,onItem!` or `onCancel!,onEnd!`. With no callback it is the plain result.
 */
#ifndef CALLSTAR_MODEL_ANSWER_H
#define CALLSTAR_MODEL_ANSWER_H

#include "base/sym.h"

/* `result` is SYM_OK where none is observed. */
Sym answer_join(Sym result, const SymVec *callbacks);

/* Returns the result, and appends the callbacks. */
Sym answer_split(Sym answer, SymVec *callbacks);

#endif
