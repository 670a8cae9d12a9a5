/* A hypothesis: a Mealy machine over letters, with a word that reaches each state. */
#ifndef CALLSTAR_MODEL_MEALY_H
#define CALLSTAR_MODEL_MEALY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "model/letters.h"
#include "model/typestate.h"

/* Where an answer that ends the run leads. The error sink is not a state. */
#define MEALY_END UINT32_MAX

struct transition {
    uint32_t to;
    Sym answer;
};

/* The last transition of a state's word. These form a tree from state 0. */
struct origin {
    uint32_t parent;
    Letter letter;
};

struct mealy {
    const struct letters *letters;
    uint32_t states;
    struct transition *transitions; /* a state at a time */
    struct origin *origins;
};

struct mealy *mealy_new(const struct letters *letters, uint32_t states);
void mealy_free(struct mealy *mealy);

static inline struct transition *mealy_at(const struct mealy *mealy, uint32_t state, Letter letter)
{
    return &mealy->transitions[(size_t)state * mealy->letters->len + letter];
}

/* Appends the state's word. */
void origin_word(const struct origin *origins, uint32_t state, Word *word);

/* The state after the word, or MEALY_END. */
uint32_t mealy_walk(const struct mealy *mealy, const Letter *word, size_t len);

/* Whether it takes a run to know the answer to this primary letter here. */
bool mealy_needs_run(const struct mealy *mealy, uint32_t state, Letter letter);

/* Whether a callback comes before any callin can begin, so that the callins answer SYM_NEVER. */
bool mealy_callback_first(const struct mealy *mealy, uint32_t state);

/* Whether no callback is due. */
bool mealy_at_rest(const struct mealy *mealy, uint32_t state);

/* Whether callbacks come for ever from here. */
bool mealy_never_rests(const struct mealy *mealy, uint32_t state);

/* The waits at which no callin can be made instead. They are not chosen to tell anything, so
 * they do not count towards a word's length. */
struct forced_waits {
    bool *at;            /* by transition */
    VEC(uint32_t) order; /* the same transitions, each after those that follow it */
};

struct forced_waits mealy_forced_waits(const struct mealy *mealy);
void forced_waits_free(struct forced_waits *forced);

/* The length of the longest word that it takes to tell two states apart. States whose `apart`
 * values differ are told apart by the purpose, at no length. `apart` may be NULL. Forced waits
 * count only where `overlap` leads into callbacks without end, since a word has to be short from
 * both states. */
uint32_t mealy_bound_needed(const struct mealy *mealy, const uint32_t *apart);

/* The typestate with the same states, in the same order. */
struct typestate *mealy_typestate(const struct mealy *mealy, const char *name);

#endif
