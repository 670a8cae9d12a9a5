/* One try at a request, and how it can go wrong. */
#ifndef CALLSTAR_POOL_ATTEMPT_H
#define CALLSTAR_POOL_ATTEMPT_H

#include "protocol/protocol_state.h"

/* A zeroed attempt is whole. The other kinds are experiments that tell a crash from an accident. */
enum attempt_kind {
    ATTEMPT_WHOLE,
    ATTEMPT_PREFIX,  /* only the steps before step `at` */
    ATTEMPT_CUT,     /* those, and then step `at` in a `do` of its own */
    ATTEMPT_CONTROL, /* nothing but `step` */
};

struct attempt {
    enum attempt_kind kind;
    size_t at;
    Sym step;
};

/* An attempt under way. It passes on those steps of the request that the attempt allows. */
struct attempt_run {
    struct attempt attempt;
    struct run_request request;
    SymVec planned; /* what the request's script gave last */
    size_t before;  /* the length of the run at that time */
    bool whole;     /* no experiment has changed the run, so it answers the request */
};

enum fault_kind {
    FAULT_DIED,
    FAULT_HUNG,
    FAULT_BROKE, /* it broke the protocol, or said `fail` */
    FAULT_LOST,  /* the way to it is at fault, or it was killed from outside */
    FAULT_UNREACHABLE,
};

struct fault {
    enum fault_kind kind;
    struct error error; /* completes "the harness ...", unless it is FAULT_UNREACHABLE */
    struct attempt attempt;
    size_t position;  /* 0 for the reset, 1 for the first step */
    size_t sent;      /* the position of the last step that the harness had been sent */
    size_t commands;  /* the `do` lines of this run that it had been sent */
    Sym input;        /* the step at `position`, or SYM_NONE */
    bool unplaced;    /* replies may have been held back, so it may have come after `position` */
    bool known_block; /* it hung in a callin, with a stack at which that was proved to block */
};

/* Starts the attempt on an idle harness. `run` is zeroed at first, reused, and must not move. */
void attempt_begin(struct attempt_run *run, struct protocol_state *protocol,
                   const struct run_request *request, struct attempt attempt);
void attempt_free(struct attempt_run *run);

/* Fills in how far the attempt had come. */
void attempt_locate(const struct attempt_run *run, const struct protocol_state *protocol,
                    struct fault *fault);

/* Replaces `query` with the steps that were answered and planned, if those are more. */
void attempt_extend_query(const struct attempt_run *run, const struct run_draft *draft,
                          SymVec *query);

#endif
