/* What may come next at the prompt. */
#ifndef CALLSTAR_UI_COMPLETE_H
#define CALLSTAR_UI_COMPLETE_H

#include <stdbool.h>

#include "base/vec.h"
#include "session/snapshot.h"

/* The words that begin with `typed` and can follow `before`, quoted where they have to be. */
StrVec complete_word(const struct snapshot *snapshot, const char *before, const char *typed);

/* Whether the line's command takes a file or a folder. */
bool complete_takes_path(const char *line);

#endif
