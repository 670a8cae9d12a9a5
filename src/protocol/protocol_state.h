/* The host's side of the protocol with one harness: messages in, lines out, and no I/O. */
#ifndef CALLSTAR_PROTOCOL_PROTOCOL_STATE_H
#define CALLSTAR_PROTOCOL_PROTOCOL_STATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "model/run.h"
#include "pool/attempt.h"
#include "pool/pool.h"
#include "protocol/greeting.h"
#include "protocol/message.h"

enum stage {
    STAGE_GREETING,
    STAGE_IDLE,
    STAGE_RESET,
    STAGE_SETTLE, /* until protocol_state_go_on() */
    STAGE_STEPS,
    STAGE_DONE, /* until the caller has taken the draft and set STAGE_IDLE */
};

struct protocol_state {
    enum stage stage;
    struct greeting greeting;
    struct strbuf out;      /* to be sent; the caller removes what it has written */
    struct mileage mileage; /* since the greeting */

    struct run_request request; /* without a script, the run ends after the `do` that is out */
    struct attempt attempt;
    struct run_draft draft;
    SymVec steps;          /* the script's latest */
    size_t answered, sent; /* of those */
    size_t commands;       /* the `do` lines of this run */
    bool whole;            /* no experiment has changed the run, so it answers the request */
};

/* Starts the greeting on a zeroed or freed dialogue. */
void protocol_state_open(struct protocol_state *dialogue);
void protocol_state_free(struct protocol_state *dialogue);

/* Starts a run in STAGE_IDLE. */
void protocol_state_begin(struct protocol_state *dialogue, const struct run_request *request,
                          struct attempt attempt);

/* Takes any message but `log` and a blank line. `elapsed_ms` is the time since the one before.
 * After a failure the harness is of no more use. */
bool protocol_state_take(struct protocol_state *dialogue, const struct message *message,
                         uint32_t elapsed_ms, struct error *error);

/* Ends STAGE_SETTLE. */
void protocol_state_go_on(struct protocol_state *dialogue);

/* The step whose reply is due, or SYM_NONE. */
Sym protocol_state_due(const struct protocol_state *dialogue);

/* Fills in how far the run had come. */
void protocol_state_locate(const struct protocol_state *dialogue, struct fault *fault);

#endif
