/* A concrete run, seen through an alphabet, as far as it is evidence under the purpose.
 *
 * Under `inline` the moves are in the order in which things happened. A callback that a callin's
 * reply lists is read there, and the wait that later reports it again is skipped. */
#ifndef CALLSTAR_PURPOSE_READING_H
#define CALLSTAR_PURPOSE_READING_H

#include <stdbool.h>
#include <stdint.h>

#include "model/advice.h"
#include "model/run.h"
#include "purpose/alphabet.h"
#include "purpose/monitor.h"

/* A class whose callbacks never end is taken to have caused no error after this many. */
enum {
    READING_LONGEST_DRAIN = 8
};

struct move {
    Letter letter; /* the expecting one, where the answer is an outcome of a choice */
    bool unsure;   /* an `ok` that an error callback could still have overturned */
    /* For a callback that had come before the callin of `step`, with no wait for it: whether it
     * came on another thread, and its name and keys as the harness gave them. */
    bool before, on_thread;
    Sym callback, detail;
    Sym answer;
    uint32_t step; /* the one in the run that gave the answer */
};

enum reading_end {
    READING_WHOLE,
    READING_OPEN,    /* the run ends among ignored callbacks, in the middle of a wait */
    READING_CUT,     /* the rest of the run is no evidence */
    READING_ENDLESS, /* more than CAP_ENDLESS_CALLBACKS ignored callbacks within one timeout */
};

/* Zero it once; it can be used for run after run. */
struct reading {
    VEC(struct move) moves;
    enum reading_end end;
    uint32_t ruled_out;     /* the step at which a restriction cut the run, or UINT32_MAX */
    size_t unreported;      /* the listed callbacks that no wait has brought yet */
    struct monitor monitor; /* after the last move */
};

/* Reads it as an answer under this timeout: a shorter wait's `quiet` is no evidence, nor is a
 * callback that came later than the timeout in a longer wait. */
void reading_of(struct reading *reading, struct alphabet *alphabet, const struct run *run,
                uint32_t timeout_ms);
void reading_free(struct reading *reading);

/* The base letters of its first `len` moves, with the expecting ones before the last. */
Word reading_word(const struct reading *reading, const struct alphabet *alphabet, size_t len);

/* Appends its first `len` moves to a trace, for people. */
void reading_trace(const struct reading *reading, struct alphabet *alphabet, const struct run *run,
                   size_t len, struct trace *trace);

/* What an `err` said, the error callback behind it, the callback that a merge hides, the callin
 * that a callback overtook, or SYM_NONE. */
Sym reading_note(struct alphabet *alphabet, const struct run *run, const struct move *move);

/* The keys of a move's answer, as run_detail() spells them. The caller frees them. */
char *reading_move_detail(const struct run *run, const struct move *move);

/* How the lines treat the answer of a move. Its name is SYM_NONE for `err` and `quiet`. */
struct output reading_move_output(struct alphabet *alphabet, const struct run *run,
                                  const struct move *move);

#endif
