/* The host's side of the protocol with one harness: messages in, lines out, and no I/O. */
#ifndef CALLSTAR_LINK_DIALOGUE_H
#define CALLSTAR_LINK_DIALOGUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "link/attempt.h"
#include "link/greeting.h"
#include "link/pool.h"
#include "link/protocol.h"
#include "model/run.h"

enum stage {
    STAGE_GREETING,
    STAGE_IDLE,
    STAGE_RESET,
    STAGE_SETTLE, /* until dialogue_go_on() */
    STAGE_STEPS,
    STAGE_DONE, /* until the caller has taken the draft and set STAGE_IDLE */
};

struct dialogue {
    enum stage stage;
    struct greeting greeting;
    struct strbuf out;      /* to be sent; the caller removes what it has written */
    struct mileage mileage; /* since the greeting */

    struct request request; /* without a script, the run ends after the `do` that is out */
    struct attempt attempt;
    struct run_draft draft;
    SymVec steps;          /* the script's latest */
    size_t answered, sent; /* of those */
    size_t commands;       /* the `do` lines of this run */
    bool whole;            /* no experiment has changed the run, so it answers the request */
};

/* Starts the greeting on a zeroed or freed dialogue. */
void dialogue_open(struct dialogue *dialogue);
void dialogue_free(struct dialogue *dialogue);

/* Starts a run in STAGE_IDLE. */
void dialogue_begin(struct dialogue *dialogue, const struct request *request,
                    struct attempt attempt);

/* Takes any message but `log` and a blank line. `elapsed_ms` is the time since the one before.
 * After a failure the harness is of no more use. */
bool dialogue_take(struct dialogue *dialogue, const struct message *message, uint32_t elapsed_ms,
                   struct error *error);

/* Ends STAGE_SETTLE. */
void dialogue_go_on(struct dialogue *dialogue);

/* The step whose reply is due, or SYM_NONE. */
Sym dialogue_due(const struct dialogue *dialogue);

/* Fills in how far the run had come. */
void dialogue_locate(const struct dialogue *dialogue, struct fault *fault);

#endif
