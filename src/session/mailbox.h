/* All that passes between the frontend's thread and the session's: commands in, snapshots out. */
#ifndef CALLSTAR_SESSION_MAILBOX_H
#define CALLSTAR_SESSION_MAILBOX_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/wakeup.h"
#include "session/snapshot.h"

struct mailbox {
    pthread_mutex_t lock;
    struct wakeup to_session;  /* readable from a command or an interrupt until mailbox_poll() */
    struct wakeup to_frontend; /* readable while `snapshot` waits */
    atomic_bool signalled, interrupted;
    StrVec commands;
    size_t taken, answered;
    VEC(struct reply) replies; /* for the next snapshot */
    struct snapshot *snapshot;
};

bool mailbox_init(struct mailbox *mailbox, struct error *error);
void mailbox_free(struct mailbox *mailbox);

/* For the frontend. A command's serial counts from 1. */
uint64_t mailbox_send(struct mailbox *mailbox, const char *command);
void mailbox_interrupt(struct mailbox *mailbox);
struct snapshot *mailbox_collect(struct mailbox *mailbox);

/* For the session. Whether anything has come since the last call; this clears `to_session`. */
bool mailbox_poll(struct mailbox *mailbox);

/* Makes the next mailbox_poll() true as well, for a command that has to wait. */
static inline void mailbox_put_off(struct mailbox *mailbox)
{
    mailbox->signalled = true;
}

/* The next command, which stays valid, or NULL. Replies keep the order of the commands, so there is
 * no next one between mailbox_take() and mailbox_reply(). */
const char *mailbox_next(struct mailbox *mailbox);
void mailbox_take(struct mailbox *mailbox);
void mailbox_reply(struct mailbox *mailbox, bool failed, const char *text);

/* Replaces a snapshot that nobody has collected. The new one gets every reply not yet collected. */
void mailbox_publish(struct mailbox *mailbox, struct snapshot *snapshot);

#endif
