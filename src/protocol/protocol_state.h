/* The host's side of the protocol with one harness: messages in, lines out, and no I/O. */
#ifndef CALLSTAR_PROTOCOL_PROTOCOL_STATE_H
#define CALLSTAR_PROTOCOL_PROTOCOL_STATE_H

#include "base/strbuf.h"
#include "protocol/greeting.h"
#include "protocol/message.h"
#include "protocol/run_request.h"

enum protocol_stage {
    STAGE_GREETING,
    STAGE_IDLE,
    STAGE_RESET,
    STAGE_SETTLE, /* until protocol_state_go_on() */
    STAGE_STEPS,
    STAGE_DONE, /* until the caller sets STAGE_IDLE; the draft is kept until the next run begins */
};

/* The steps, and the whole `do` commands, that a harness has answered. */
struct work_done {
    size_t steps, commands;
};

struct protocol_state {
    enum protocol_stage stage;
    struct greeting greeting;
    struct strbuf out;          /* to be sent; the caller removes what it has written */
    struct work_done work_done; /* since the greeting */

    struct run_request request;
    struct run_draft draft;
    SymVec steps;          /* what the script gave last */
    size_t answered, sent; /* how many of those steps */
    size_t commands;       /* the `do` lines of this run */
    bool skipped_steps;    /* an `err` in this run came before the last step of its `do` */
    bool batched; /* replies are due and may be held back, since the run began with `run` */

    SymVec ahead;      /* what the next request's script gave first, if its `run` has been sent */
    size_t ahead_sent; /* how many of those steps */
};

/* Starts the greeting. The state must be zeroed or freed. */
void protocol_state_open(struct protocol_state *protocol);
void protocol_state_free(struct protocol_state *protocol);

/* Starts a run in STAGE_IDLE. If one has been sent ahead, it has to be that one. */
void protocol_state_begin(struct protocol_state *protocol, const struct run_request *request);

/* Whether the current run needs no further command, so that the next can be sent now. The second
 * sends it, unless that request cannot go as a `run`. */
bool protocol_state_can_send_ahead(const struct protocol_state *protocol);
void protocol_state_send_ahead(struct protocol_state *protocol, const struct run_request *request);

/* Ends the run after the `do` that has been sent. The script is not called again. */
void protocol_state_cancel(struct protocol_state *protocol);

/* Takes any message but `log` and a blank line. `elapsed_ms` is the time since the one before.
 * After a failure the harness is of no more use. */
bool protocol_state_take(struct protocol_state *protocol, const struct message *message,
                         uint32_t elapsed_ms, struct error *error);

/* Ends STAGE_SETTLE by sending the first `do`. */
void protocol_state_go_on(struct protocol_state *protocol);

/* The step whose reply is due, or SYM_NONE. */
Sym protocol_state_due(const struct protocol_state *protocol);

/* How many waits the harness has been sent in this run. */
size_t protocol_state_waits(const struct protocol_state *protocol);

#endif
