#include "purpose/command.h"

#include <strings.h>

#include "base/text.h"

static const struct command commands[VERB_COUNT] = {
    [VERB_LINK] = {COMMAND_SETTING, "link", "link KIND ARGUMENT...", "how to reach a harness"},
    [VERB_NEEDS] = {COMMAND_SETTING, "needs", "needs GROUP:ARTIFACT:VERSION",
                    "a Java harness's library"},
    [VERB_SDK] = {COMMAND_SETTING, "sdk", "sdk N", "the Android API level"},
    [VERB_APP] = {COMMAND_SETTING, "app", "app [PERMISSION...]",
                  "on a device, install the harness as an app"},
    [VERB_TIMEOUT] = {COMMAND_SETTING, "timeout", "timeout TIME", "how long a wait waits"},
    [VERB_SETTLE] = {COMMAND_SETTING, "settle", "settle TIME", "a pause after each reset"},
    [VERB_PATIENCE] = {COMMAND_SETTING, "patience", "patience TIME",
                       "when a silent harness counts as hung"},
    [VERB_BOUND] = {COMMAND_SETTING, "bound", "bound N",
                    "how many inputs deep each transition is tested"},
    [VERB_STATES] = {COMMAND_SETTING, "states", "states N",
                     "the class has at most N states: bound N - 1"},
    [VERB_JOBS] = {COMMAND_SETTING, "jobs", "jobs N", "how many harnesses run at once"},
    [VERB_STATE] = {COMMAND_SETTING, "state", "state NAME = INPUT...",
                    "name the state that these inputs reach"},
    [VERB_EXPECT] = {COMMAND_SETTING, "expect", "expect [no|allowed|once] NAME... after NAME...",
                     "what has to hold in every run"},
    [VERB_SPLIT] = {COMMAND_ALPHABET, "split", "split CALLIN, or split NAME by KEY",
                    "one symbol for each variant, or for each value of a key"},
    [VERB_MERGE] = {COMMAND_ALPHABET, "merge", "merge A B... as NAME",
                    "treat several symbols as one"},
    [VERB_CHOICE] = {COMMAND_ALPHABET, "choice", "choice A B...",
                     "the environment picks among these outputs"},
    [VERB_CONFIDENCE] = {COMMAND_ALPHABET, "confidence", "confidence N%",
                         "how sure to be that a choice's branch never comes"},
    [VERB_IGNORE] = {COMMAND_ALPHABET, "ignore", "ignore NAME...",
                     "leave callins or callbacks out"},
    [VERB_ERROR] = {COMMAND_ALPHABET, "error", "error CALLBACK...",
                    "these callbacks report misuse"},
    [VERB_TOLERATE] = {COMMAND_ALPHABET, "tolerate", "tolerate N%",
                       "outvote an answer as rare as this"},
    [VERB_INLINE] = {COMMAND_ALPHABET, "inline", "inline",
                     "callbacks that come inside a callin are part of its answer"},
    [VERB_NEUTRAL] = {COMMAND_ALPHABET, "neutral", "neutral CALLIN...",
                      "these change no state, and get fewer tests"},
    [VERB_REENTER] = {COMMAND_ALPHABET, "reenter", "reenter",
                      "try each callin from inside each callback too"},
    [VERB_CATCH] = {COMMAND_ALPHABET, "catch", "catch CALLIN...",
                    "an exception from these is a result, and the run goes on"},
    [VERB_CLOCK] = {COMMAND_ALPHABET, "clock", "clock virtual [TIME]",
                    "time passes only in the callin `elapse`"},
    [VERB_LIMIT] = {COMMAND_RESTRICTION, "limit", "limit N CALLIN...",
                    "at most N of these in a run"},
    [VERB_PENDING] = {COMMAND_RESTRICTION, "pending", "pending N CALLIN until NAME...",
                      "at most N requests unanswered"},
    [VERB_FOLLOW] = {COMMAND_RESTRICTION, "follow", "follow CALLIN... with wait",
                     "these need a wait next"},
    [VERB_FIRST] = {COMMAND_RESTRICTION, "first", "first CALLIN...",
                    "a run begins with one of these"},
    [VERB_FINAL] = {COMMAND_RESTRICTION, "final", "final CALLIN...", "only waits follow these"},
    [VERB_OVERLAP] = {COMMAND_RESTRICTION, "overlap", "overlap N",
                      "at most N callins while a callback is due"},
    [VERB_PAUSE] = {COMMAND_SESSION, "pause", "pause", "start no more runs"},
    [VERB_RESUME] = {COMMAND_SESSION, "resume", "resume", "go on learning"},
    [VERB_STEP] = {COMMAND_SESSION, "step", "step [run|table|hypothesis]",
                   "go on until the next one, then pause"},
    [VERB_QUERY] = {COMMAND_SESSION, "query", "query INPUT...",
                    "run these inputs, and learn from the answers"},
    [VERB_COUNTEREXAMPLE] = {COMMAND_SESSION, "counterexample", "counterexample INPUT...",
                             "run these inputs, and learn from a surprise"},
    [VERB_RUNS] = {COMMAND_SESSION, "runs", "runs INPUT...",
                   "show the stored runs that answer these inputs"},
    [VERB_ACCEPT] = {COMMAND_SESSION, "accept", "accept [N]", "apply a suggestion"},
    [VERB_PREVIEW] = {COMMAND_SESSION, "preview", "preview LINE",
                      "show what a purpose line would keep"},
    [VERB_UNDO] = {COMMAND_SESSION, "undo", "undo [LINE]",
                   "take back the last refinement, or that line"},
    [VERB_DISCARD] = {COMMAND_SESSION, "discard", "discard RUN[-RUN]", "set stored runs aside"},
    [VERB_RERUN] = {COMMAND_SESSION, "rerun", "rerun", "run a conflict's traces again"},
    [VERB_RELOAD] = {COMMAND_SESSION, "reload", "reload",
                     "read the purpose and build the harness again"},
    [VERB_COPY] = {COMMAND_SESSION, "copy", "copy [FOLDER]",
                   "go on in your own copy of the purpose"},
    [VERB_EDIT] = {COMMAND_SCREEN, "edit", "edit", "open the harness in your editor"},
    [VERB_SAVE] = {COMMAND_SCREEN, "save", "save [MESSAGE]",
                   "commit the purpose and its typestate"},
    [VERB_EXPORT] = {COMMAND_SCREEN, "export", "export FILE",
                     "write the typestate; the ending picks the format"},
    [VERB_DIFF] = {COMMAND_SCREEN, "diff", "diff [REVISION]", "compare with a saved typestate"},
    [VERB_LOG] = {COMMAND_SCREEN, "log", "log", "show the purpose's history"},
    [VERB_HELP] = {COMMAND_SCREEN, "help", "help", "show the keys and the commands"},
    [VERB_QUIT] = {COMMAND_SCREEN, "quit", "quit", "end the session"},
};

const struct command *command_of(enum verb verb)
{
    return &commands[verb];
}

bool command_find(const char *word, bool at_prompt, enum verb *verb, struct error *error)
{
    struct nearest nearest = {.typo = word};
    for (*verb = 0; *verb < VERB_COUNT; (*verb)++) {
        bool allowed = at_prompt || command_is_purpose_line(*verb);
        if (strcasecmp(word, commands[*verb].name) == 0)
            return allowed || error_set(error, STATUS_USAGE,
                                        "`%s` works only at the prompt; remove the line", word);
        if (allowed)
            text_nearest_offer(&nearest, commands[*verb].name);
    }
    if (nearest.best)
        return error_set(error, STATUS_USAGE, "unknown command `%s`; did you mean `%s`?", word,
                         nearest.best);
    return error_set(error, STATUS_USAGE, "unknown command `%s`; %s lists the commands", word,
                     at_prompt ? "`help`" : "callstar-purpose(5)");
}
