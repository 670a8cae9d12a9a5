/* What a diagnosis is given by its caller: the conflict, and a way to make runs. */
#ifndef CALLSTAR_DIAGNOSIS_RUN_SOURCE_H
#define CALLSTAR_DIAGNOSIS_RUN_SOURCE_H

#include "model/advice.h"
#include "model/letters.h"
#include "model/run.h"

/* Two words that are the same but for unsplit variants, and whose last answers differ. */
struct conflict {
    Word words[2];
    const struct run *runs[2]; /* NULL where the answer is that an outcome never came */
    bool late;                 /* both are one run, in which a callback came after a quiet */
    bool doubtful[2];          /* the run is from before the harness was last started anew */
};

struct conditions {
    uint32_t timeout_ms, settle_ms;
    int harness;
};

/* The diagnosis does no I/O itself. */
struct run_source {
    /* Runs the word and stores the run. NULL ends the diagnosis. */
    const struct run *(*run)(void *context, const Word *word, const struct conditions *conditions);

    /* The run that the same harness made just before this one, or NULL. */
    const struct run *(*before)(void *context, const struct run *run);

    /* False if the purpose would refuse these prompt commands. */
    bool (*accepts)(void *context, const StrVec *lines);

    void *context;

    /* The stored runs that count, oldest first, and then NULL. `*cursor` is 0 at first. */
    const struct run *(*stored)(void *context, size_t *cursor);

    /* Whether `overlap` rules the word out. It may take runs to know. */
    bool (*rules_out)(void *context, const Word *word);
};

/* Appends a suggestion if the purpose would take it. `lines` has a command a line, or is "". */
PRINTF_LIKE(4, 5)
bool diagnosis_suggest(struct advice *advice, const struct run_source *run_source,
                       const char *lines, const char *why, ...);

#endif
