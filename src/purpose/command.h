/* The words of the command language, which purpose.conf and the prompt share. */
#ifndef CALLSTAR_PURPOSE_COMMAND_H
#define CALLSTAR_PURPOSE_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum verb {
    VERB_LINK,
    VERB_NEEDS,
    VERB_SDK,
    VERB_APP,
    VERB_TIMEOUT,
    VERB_SETTLE,
    VERB_PATIENCE,
    VERB_BOUND,
    VERB_STATES,
    VERB_JOBS,
    VERB_STATE,
    VERB_EXPECT,
    VERB_SPLIT,
    VERB_MERGE,
    VERB_CHOICE,
    VERB_CONFIDENCE,
    VERB_IGNORE,
    VERB_ERROR,
    VERB_TOLERATE,
    VERB_INLINE,
    VERB_NEUTRAL,
    VERB_REENTER,
    VERB_CATCH,
    VERB_CLOCK,
    VERB_LIMIT,
    VERB_PENDING,
    VERB_FOLLOW,
    VERB_FIRST,
    VERB_FINAL,
    VERB_OVERLAP,
    VERB_PAUSE,
    VERB_RESUME,
    VERB_STEP,
    VERB_QUERY,
    VERB_COUNTEREXAMPLE,
    VERB_RUNS,
    VERB_ACCEPT,
    VERB_PREVIEW,
    VERB_UNDO,
    VERB_DISCARD,
    VERB_RERUN,
    VERB_RELOAD,
    VERB_COPY,
    VERB_EDIT,
    VERB_SAVE,
    VERB_EXPORT,
    VERB_DIFF,
    VERB_LOG,
    VERB_HELP,
    VERB_QUIT,
    VERB_COUNT,
};

enum command_kind {
    /* These three are the purpose lines. */
    COMMAND_SETTING,
    COMMAND_ALPHABET,
    COMMAND_RESTRICTION,
    /* These work only at the prompt, and are carried out by the session or by the screen. */
    COMMAND_SESSION,
    COMMAND_SCREEN,
};

struct command {
    enum command_kind kind;
    const char *name;
    const char *usage; /* "merge A B... as NAME" */
    const char *summary;
};

const struct command *command_of(enum verb verb);

/* Looks a word up in any case. The error names the nearest command that is allowed there. */
bool command_find(const char *word, bool at_prompt, enum verb *verb, struct error *error);

static inline bool command_is_purpose_line(enum verb verb)
{
    return command_of(verb)->kind != COMMAND_SESSION && command_of(verb)->kind != COMMAND_SCREEN;
}

#endif
