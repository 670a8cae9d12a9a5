/* The session's loop: connect, project the stored runs, learn, and deal with what stops that.
 *
 * It holds the parts and wires them in loop_init(). A part's struct begins with the parts and the
 * callbacks that it uses, and the rest is its own state. No part includes this header: only
 * prompt.c and session.c, which drive the loop, do. Everything but the mailbox and the stored runs
 * belongs to the thread that learns. */
#ifndef CALLSTAR_SESSION_LOOP_H
#define CALLSTAR_SESSION_LOOP_H

#include "session/effort.h"
#include "session/publish.h"

struct loop {
    struct tracker tracker;
    struct control control;
    struct workspace workspace;
    struct refiner refiner;
    struct connection connection;
    struct runner runner;
    struct resume resume;
    struct learner_events events;
    struct resolver resolver;
    struct growth_watch growth;
    struct effort effort;
    struct conclusion conclusion;
    struct publisher publisher;
    struct teacher teacher;
    struct learner *learner;
    struct rounds turns;
};

/* Wires a zeroed loop. `on_commands` is called with it when commands arrive during work. */
void loop_init(struct loop *loop, void (*on_commands)(void *loop));
void loop_free(struct loop *loop);

/* Does one piece of work: it resolves a conflict, replays stored runs, or learns. */
void loop_turn(struct loop *loop);

/* Connects and projects, as far as that is not done. */
bool loop_prepare(struct loop *loop);

/* Ends one piece of work: stores the runs that are out, and turns STOP_FAILED into its phase. */
void loop_end_turn(struct loop *loop);

/* Leaves an idle phase, and withdraws its typestate, advice or error. */
void loop_leave_idle(struct loop *loop);

#endif
