/* A purpose applied to a harness: the learner's letters, and how runs are read in them. */
#ifndef CALLSTAR_PURPOSE_ALPHABET_H
#define CALLSTAR_PURPOSE_ALPHABET_H

#include <stdbool.h>
#include <stdint.h>

#include "base/hash.h"
#include "model/letters.h"
#include "model/signature.h"
#include "purpose/inputs.h"
#include "purpose/names.h"
#include "purpose/outputs.h"
#include "purpose/purpose.h"
#include "purpose/seen.h"

enum {
    ALPHABET_MOST_COUNTERS = 32,
    /* The rarest branch of a choice that `confidence` is about: one time in this many. */
    ALPHABET_RAREST_BRANCH = 10,
};

/* A `limit` or a `pending` line. */
struct counter {
    uint32_t most;
    SymVec responses; /* the callbacks that count it down */
};

struct outcome {
    Sym name;      /* as a line names it */
    Sym result_of; /* see struct known_output */
    size_t group;  /* the outcomes of `choice` lines that overlap share one */
    const struct line *line;
};

/* What a letter stands for. A base letter's expecting letters come directly after it. */
struct meaning {
    const struct input *input; /* NULL for a wait */
    const struct outcome *outcome;
};

struct alphabet {
    const struct purpose *purpose;
    Inputs inputs;
    struct outputs outputs;
    VEC(struct counter) counters;
    VEC(struct outcome) outcomes;
    Doubts doubts;
    struct letters letters;
    VEC(struct meaning) meanings;
    VEC(Letter) by_step;     /* by symbol */
    struct hash_map results; /* a callin's answer, by its letter and its interned detail */

    Sym clock; /* that the harness runs on; SYM_NONE for the real one */
    bool has_first, restricts;
    bool has_errors; /* so a callin's `ok` is certain only after its callbacks are drained */
    bool adaptive;   /* what to send after a wait can depend on its answer */
    /* A run has had a callback from another thread ahead of an inline one; see script_next(). */
    bool interleaves;
    uint32_t revisions; /* how often a race has gone otherwise than the learner had built on */
    uint32_t repeats;   /* after which a choice's branch counts as impossible */
};

/* The purpose has to outlive it. A line with no place is checked with STRICTNESS_TYPED. */
struct alphabet *alphabet_new(const struct purpose *purpose, const struct signature *signature,
                              const struct seen *seen, enum strictness strictness,
                              struct error *error);
void alphabet_free(struct alphabet *alphabet);

/* The base letter of a step, or LETTER_NONE for one that is ignored or unknown. */
static inline Letter alphabet_letter(const struct alphabet *alphabet, Sym step)
{
    return step < alphabet->by_step.len ? alphabet->by_step.at[step] : LETTER_NONE;
}

/* The letter that expects this answer, or an inline callback in it, to `base`, or else `base`. */
Letter alphabet_expecting(const struct alphabet *alphabet, Letter base, Sym answer);

/* Equal for alphabets with the same letters, ruled out and cut short in the same places. */
uint64_t alphabet_shape(const struct alphabet *alphabet);

#endif
