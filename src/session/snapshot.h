/* A session at one moment, for a frontend to show. It never changes.
 *
 * What it holds through a `const` pointer belongs to the session, never changes either, and stays
 * valid until session_close(), so such pointers can be kept and compared. No text is cleaned. */
#ifndef CALLSTAR_SESSION_SNAPSHOT_H
#define CALLSTAR_SESSION_SNAPSHOT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/advice.h"
#include "model/report.h"
#include "model/typestate.h"
#include "purpose/location.h"

enum phase {
    PHASE_CONNECTING, /* fetching, compiling, starting */
    PHASE_REPLAYING,  /* checking that stored runs still hold */
    PHASE_FILLING,
    PHASE_CHECKING,
    PHASE_PROBING,
    PHASE_TESTING,  /* further; on the screen, behind a finished typestate */
    PHASE_REFINING, /* analysing a counterexample */
    PHASE_DIAGNOSING,
    /* In these three the session sleeps until it gets a command. */
    PHASE_NEEDS_HELP, /* see report.advice */
    PHASE_FAILED,     /* see failure; `resume` tries again */
    PHASE_LEARNED,
};

static inline bool phase_is_idle(enum phase phase)
{
    return phase == PHASE_NEEDS_HELP || phase == PHASE_FAILED || phase == PHASE_LEARNED;
}

struct progress {
    enum phase phase;
    uint64_t done, total; /* of this phase; total is 0 if unknown */
    double seconds_left;  /* of this phase; negative if unknown */
    uint64_t states, runs;
    size_t harnesses;
};

enum {
    ROW_UNFILLED = -1, /* some cell is still unknown */
    ROW_UNCLOSED = -2, /* it equals no state, so it is about to become one */
};

/* A row's word is the word of state `parent`, then `input`. Row 0 has the empty word. */
struct row_view {
    uint32_t id; /* stays the same while the epoch does */
    uint32_t parent;
    Sym input;
    int32_t state; /* the state that it is or equals, or one of the values above */
};

/* Extensions that end in an `err` or outside the purpose have no row. */
struct table_view {
    size_t states;             /* rows 0 to states - 1 are S, in the order of the states */
    VEC(struct row_view) rows; /* S, then its extensions */
    VEC(SymVec) columns;
    /* rows.len × columns.len, a row at a time: the answers with spaces between, or SYM_NONE. */
    Sym *cells;
};

struct hypothesis_view {
    uint32_t number; /* from 1 */
    uint32_t epoch;
    struct typestate *typestate; /* its states are the table's, by number, while the epoch lasts */
    SymVec *access;              /* each state's word, which identifies it across hypotheses */
};

enum counterexample_source {
    SOURCE_BOUND_CHECK,
    SOURCE_PROBE,
    SOURCE_STORED_RUN,
    SOURCE_USER,
    SOURCE_PURPOSE, /* a restriction that the hypothesis did not reflect yet */
};

struct counterexample_view {
    enum counterexample_source source;
    const struct hypothesis_view *refuted;
    SymVec inputs, expected, observed; /* of one length; the answers differ at the last step */
    size_t split;                      /* the inputs from here on became the new column */
    uint32_t new_state;                /* the first state that it added, or UINT32_MAX */
};

enum symbol_kind {
    SYMBOL_CALLIN,
    SYMBOL_CALLBACK,
};

struct key_view {
    Sym key;
    SymVec values; /* the first few different ones */
    bool more;
};

/* A symbol under the name that a purpose line would use for it now. */
struct symbol_view {
    enum symbol_kind kind;
    Sym name;
    SymVec variants; /* a callin's unsplit variants, or the callbacks that were merged into it */
    VEC(struct key_view) keys;
    uint64_t seen; /* how often it succeeded or came */
    bool ignored, error, choice, neutral, final;
};

struct reply {
    uint64_t serial;
    bool failed;
    char *text; /* one line, several, or "" */
};

/* A line that this session added to the purpose, or took out of it. */
struct refinement {
    char *line;
    char *why; /* the suggestion's sentence, or NULL */
    bool removed;
};

typedef VEC(struct refinement) Refinements;

struct snapshot {
    struct location location;
    char *system;       /* or NULL */
    char *harness_file; /* what `edit` opens */
    struct progress progress;
    bool paused;      /* also in PHASE_NEEDS_HELP and PHASE_FAILED */
    bool is_widening; /* a wider typestate than `learned` may still come */
    struct report report;
    char *narration; /* what just happened and what comes next, in plain words */
    char *failure;   /* in PHASE_FAILED; may have several lines */

    uint32_t epoch; /* grows whenever the learner starts over from the stored runs */
    struct table_view table;
    VEC(const struct hypothesis_view *) hypotheses;
    VEC(const struct counterexample_view *) counterexamples;
    VEC(struct symbol_view) symbols;
    bool has_inline, reenters, limits_overlap; /* as in the purpose */
    uint32_t overlap;
    size_t run_count; /* see session_run_at() */
    StrVec output;    /* the last lines of the harnesses' standard error, and the notices */
    uint64_t output_total;

    VEC(struct reply) replies; /* those since the last snapshot that was handed out */
    Refinements refinements;

    const struct typestate *learned; /* minimal and named; also in PHASE_TESTING on the screen */
    StrVec remarks; /* with `learned`: a refuted bound, a wasteful timeout, unused symbols */
};

void snapshot_free(struct snapshot *snapshot);
void snapshot_free_symbols(struct snapshot *snapshot);

Refinements refinements_copy(const Refinements *refinements);
void refinements_free(Refinements *refinements);

#endif
