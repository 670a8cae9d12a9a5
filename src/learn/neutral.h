/* Tests the claim of a `neutral` line, that its callins change no state. */
#ifndef CALLSTAR_LEARN_NEUTRAL_H
#define CALLSTAR_LEARN_NEUTRAL_H

#include "learn/table.h"

/* In every state, makes each neutral callin and then the words that identify that state. It also
 * makes all of them twice over and then each column, which can show a state that is not known yet.
 * `counterexample` stays empty if the hypothesis predicts all of that. */
bool neutral_check(const struct table *table, const struct mealy *hypothesis, Word *counterexample);

/* Takes a neutral letter out of the word wherever it is not the last. With LETTER_NONE, takes out
 * all of them. Says whether there was any. */
bool neutral_drop(const struct letters *letters, Letter letter, Word *word);

#endif
