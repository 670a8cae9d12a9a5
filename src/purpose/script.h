/* Turns a word into the steps of a run, one `do` at a time. Adjacent callins stay together. */
#ifndef CALLSTAR_PURPOSE_SCRIPT_H
#define CALLSTAR_PURPOSE_SCRIPT_H

#include <stdbool.h>
#include <stdint.h>

#include "model/run.h"
#include "purpose/reading.h"

struct script {
    struct alphabet *alphabet;
    Word word;
    uint32_t timeout_ms;
    bool literal;        /* send a wait even directly after a quiet */
    bool waits_are_free; /* so a wait may be sent before the one before it has been answered */
    /* Unless it is 0: each wait after the letter at this place is repeated until it is quiet. */
    size_t drains_after;
};

/* Whether the steps of the run are those of the word, whatever the answers are. */
bool script_is_fixed(const struct script *script);

/* The place in the word after a move that was made at `at`, or SIZE_MAX if it has left the word. */
size_t script_advance(const struct script *script, size_t at, const struct move *move);

/* Appends the next steps, or none where the run is over: the word is done, a choice went another
 * way, or the restrictions rule the next letter out. Where there are error callbacks, waits are
 * added until the last callin is settled.
 *
 * An event loop may turn between two `do` lines, so a `pending` line never ends one. If a callback
 * that it waits for stays away, the run goes on outside the purpose, and that part is not read. */
void script_next(const struct script *script, const struct run_draft *so_far, SymVec *steps);

/* Reads inputs as people write them, from word `first` on: `open`, `open/a`, `wait`, `wait=onDone`.
 * A callback stands for the wait that brings it, and a closing `?` or `!` is allowed. */
bool script_parse(struct alphabet *alphabet, const SymVec *callbacks, const StrVec *inputs,
                  size_t first, Word *word, struct error *error);

#endif
