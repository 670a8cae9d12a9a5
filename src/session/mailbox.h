/* All that passes between the frontend's thread and the session's: commands in, snapshots out. */
#ifndef CALLSTAR_SESSION_MAILBOX_H
#define CALLSTAR_SESSION_MAILBOX_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "session/snapshot.h"

struct mailbox {
    pthread_mutex_t lock;
    int wake_fd; /* readable while `signal_fd` or `alarm_fd` is */
    int signal_fd, alarm_fd;
    double alarm;
    int snapshot_fd; /* readable while `snapshot` waits */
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

/* For the session. Whether anything has come since the last call; this clears `signal_fd`. */
bool mailbox_poll(struct mailbox *mailbox);

/* Wakes the session at this duration_now(), or with 0 not at all. */
void mailbox_set_alarm(struct mailbox *mailbox, double time);

/* The next command, which stays valid, or NULL. Replies keep the order of the commands, so there is
 * no next one between mailbox_take() and mailbox_reply(). */
const char *mailbox_next(struct mailbox *mailbox);
void mailbox_take(struct mailbox *mailbox);
void mailbox_reply(struct mailbox *mailbox, bool failed, const char *text);

/* Replaces a snapshot that nobody has collected. The new one gets every reply not yet collected. */
void mailbox_publish(struct mailbox *mailbox, struct snapshot *snapshot);

#endif
