/* What a diagnosis is given by its caller: a symptom, what shows it, and a way to make runs. */
#ifndef CALLSTAR_DIAGNOSIS_EVIDENCE_H
#define CALLSTAR_DIAGNOSIS_EVIDENCE_H

#include "diagnosis/deaths.h"
#include "diagnosis/growth.h"
#include "learn/learner.h"

/* Each is one bit, since a cause may have several. The comments name the evidence that is set. */
enum symptom {
    SYMPTOM_CONFLICT = 1 << 0,    /* `conflict` */
    SYMPTOM_DEATHS = 1 << 1,      /* `suspect` */
    SYMPTOM_OUTVOTED = 1 << 2,    /* `outvoted` */
    SYMPTOM_NOT_NEUTRAL = 1 << 3, /* `learner` */
    SYMPTOM_COUNTING = 1 << 4,    /* `learner` and `growth` */
    SYMPTOM_GROWTH = 1 << 5,      /* `growth` */
    /* A diagnosis narrows a conflict down to one of these. */
    SYMPTOM_STEADY = 1 << 6,    /* each of its two words always gets its own answer */
    SYMPTOM_VANISHED = 1 << 7,  /* all runs of the word agree */
    SYMPTOM_RARE = 1 << 8,      /* few of them give an odd answer */
    SYMPTOM_OUTCOMES = 1 << 9,  /* many do, and the answers are several callbacks or results */
    SYMPTOM_FAILURES = 1 << 10, /* many do, and one of the answers is `err` or `quiet` */
};

/* Two words that are the same but for unsplit variants, and whose last answers differ. */
struct conflict {
    Word words[2];
    const struct run *runs[2]; /* NULL where the answer is that an outcome never came */
    bool late;                 /* both are one run, in which a callback came after a quiet */
    bool doubtful[2];          /* the run is from before the harness was last started anew */
};

/* The times that `tolerate` has outvoted one odd answer to an input with one usual answer. */
struct odd_answer {
    Sym input, odd;
    Sym usual;        /* SYM_NONE if the tree has no answer there */
    bool is_callback; /* both answers are callbacks */
    size_t count;
    Word word;    /* the shortest that has had it */
    uint32_t run; /* the id of that run */
    size_t votes; /* the runs of that word with the usual answer */
};

struct evidence {
    enum symptom symptom;
    const struct conflict *conflict;
    const struct suspect *suspect;
    const struct odd_answer *outvoted;
    const struct learner *learner;
    const struct growth *growth;
    const struct seen *seen; /* always */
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

    /* The stored runs that count, from the index `*cursor` on, and then NULL. */
    const struct run *(*stored)(void *context, size_t *cursor);

    /* Whether `overlap` rules the word out. It may take runs to know. */
    bool (*rules_out)(void *context, const Word *word);

    /* Runs a word that may kill the harness, in a new process if `anew`, and adds 1 to `*deaths` if
     * it does. False ends the diagnosis. */
    bool (*risk)(void *context, const Word *word, bool anew, size_t *deaths);

    void *context;
};

#endif
