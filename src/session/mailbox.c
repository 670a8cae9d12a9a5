#include "session/mailbox.h"

#include <errno.h>
#include <string.h>

bool mailbox_init(struct mailbox *mailbox, struct error *error)
{
    pthread_mutex_init(&mailbox->lock, NULL);
    return (wakeup_open(&mailbox->to_session) && wakeup_open(&mailbox->to_frontend)) ||
           error_set(error, STATUS_LIMIT, "cannot start a session: %s", strerror(errno));
}

void mailbox_free(struct mailbox *mailbox)
{
    wakeup_close(&mailbox->to_session);
    wakeup_close(&mailbox->to_frontend);
    strvec_free(&mailbox->commands);
    VEC_FOREACH (reply, &mailbox->replies)
        free(reply->text);
    VEC_FREE(&mailbox->replies);
    snapshot_free(mailbox->snapshot);
    pthread_mutex_destroy(&mailbox->lock);
}

/* The flag comes last, so that whoever sees it can also clear the descriptor. */
static void signal_session(struct mailbox *mailbox)
{
    wakeup_signal(&mailbox->to_session);
    mailbox->signalled = true;
}

uint64_t mailbox_send(struct mailbox *mailbox, const char *command)
{
    pthread_mutex_lock(&mailbox->lock);
    strvec_push(&mailbox->commands, command);
    uint64_t serial = mailbox->commands.len;
    pthread_mutex_unlock(&mailbox->lock);
    signal_session(mailbox);
    return serial;
}

void mailbox_interrupt(struct mailbox *mailbox)
{
    mailbox->interrupted = true;
    signal_session(mailbox);
}

bool mailbox_poll(struct mailbox *mailbox)
{
    if (!mailbox->signalled)
        return false;
    mailbox->signalled = false;
    wakeup_clear(&mailbox->to_session);
    return true;
}

const char *mailbox_next(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
    bool ready = mailbox->taken == mailbox->answered && mailbox->taken < mailbox->commands.len;
    const char *command = ready ? mailbox->commands.at[mailbox->taken] : NULL;
    pthread_mutex_unlock(&mailbox->lock);
    return command;
}

void mailbox_take(struct mailbox *mailbox)
{
    mailbox->taken++;
}

void mailbox_reply(struct mailbox *mailbox, bool failed, const char *text)
{
    VEC_PUSH(&mailbox->replies, (struct reply){++mailbox->answered, failed, xstrdup(text)});
}

void mailbox_publish(struct mailbox *mailbox, struct snapshot *snapshot)
{
    pthread_mutex_lock(&mailbox->lock);
    struct snapshot *old = mailbox->snapshot;
    if (old) {
        snapshot->replies = old->replies;
        memset(&old->replies, 0, sizeof old->replies);
    }
    VEC_FOREACH (reply, &mailbox->replies)
        VEC_PUSH(&snapshot->replies, *reply);
    mailbox->replies.len = 0;
    mailbox->snapshot = snapshot;
    if (!old)
        wakeup_signal(&mailbox->to_frontend);
    pthread_mutex_unlock(&mailbox->lock);
    snapshot_free(old);
}

struct snapshot *mailbox_collect(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
    struct snapshot *snapshot = mailbox->snapshot;
    mailbox->snapshot = NULL;
    wakeup_clear(&mailbox->to_frontend);
    pthread_mutex_unlock(&mailbox->lock);
    return snapshot;
}
