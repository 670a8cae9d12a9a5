/* What may come next at the prompt. */
#ifndef CALLSTAR_UI_COMPLETE_H
#define CALLSTAR_UI_COMPLETE_H

#include "purpose/command.h"
#include "session/snapshot.h"

/* The words that begin with `typed` and can follow `before`, quoted where they have to be. */
StrVec complete_word(const struct snapshot *snapshot, const char *before, const char *typed);

/* The command that the word names or abbreviates, or VERB_COUNT. */
enum verb complete_verb(const char *word);

/* Whether the line's command takes a file or a folder. */
bool complete_takes_path(const char *line);

#endif
