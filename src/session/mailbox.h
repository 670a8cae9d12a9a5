/* All that passes between a face's thread and the session's: commands in, snapshots out. */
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
    int wake_fd; /* readable while `bell_fd` or `alarm_fd` is */
    int bell_fd, alarm_fd;
    double alarm;
    int snapshot_fd; /* readable while `snapshot` waits */
    atomic_bool rung, interrupted;
    StrVec commands;
    size_t answered;
    struct snapshot *snapshot;
};

bool mailbox_init(struct mailbox *mailbox, struct error *error);
void mailbox_free(struct mailbox *mailbox);

/* For the face. A command's serial counts from 1. */
uint64_t mailbox_send(struct mailbox *mailbox, const char *command);
void mailbox_interrupt(struct mailbox *mailbox);
struct snapshot *mailbox_collect(struct mailbox *mailbox);

/* For the session. Whether anything has come since the last call; this silences the bell. */
bool mailbox_hear(struct mailbox *mailbox);

/* Wakes the session at this duration_now(), or with 0 not at all. */
void mailbox_set_alarm(struct mailbox *mailbox, double time);

/* The oldest command that has no reply, or NULL. It stays valid. */
const char *mailbox_next(struct mailbox *mailbox);

/* Marks that command as answered, and returns its serial. */
uint64_t mailbox_answer(struct mailbox *mailbox);

/* Replaces a snapshot that nobody has collected, and keeps its replies. */
void mailbox_publish(struct mailbox *mailbox, struct snapshot *snapshot);

#endif
