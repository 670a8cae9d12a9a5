#include "session/mailbox.h"

#include <errno.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

bool mailbox_init(struct mailbox *mailbox, struct error *error)
{
    pthread_mutex_init(&mailbox->lock, NULL);
    mailbox->signal_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    mailbox->snapshot_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    mailbox->alarm_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    mailbox->wake_fd = epoll_create1(EPOLL_CLOEXEC);
    struct epoll_event readable = {.events = EPOLLIN};
    return (mailbox->snapshot_fd >= 0 &&
            epoll_ctl(mailbox->wake_fd, EPOLL_CTL_ADD, mailbox->signal_fd, &readable) == 0 &&
            epoll_ctl(mailbox->wake_fd, EPOLL_CTL_ADD, mailbox->alarm_fd, &readable) == 0) ||
           error_set(error, STATUS_LIMIT, "cannot start a session: %s", strerror(errno));
}

void mailbox_free(struct mailbox *mailbox)
{
    close(mailbox->wake_fd);
    close(mailbox->signal_fd);
    close(mailbox->alarm_fd);
    close(mailbox->snapshot_fd);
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
    int saved = errno;
    eventfd_write(mailbox->signal_fd, 1);
    mailbox->signalled = true;
    errno = saved;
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
    eventfd_t count;
    mailbox->signalled = false;
    eventfd_read(mailbox->signal_fd, &count);
    return true;
}

void mailbox_set_alarm(struct mailbox *mailbox, double time)
{
    if (time == mailbox->alarm)
        return;
    mailbox->alarm = time;
    time_t seconds = (time_t)time;
    struct itimerspec when = {.it_value = {seconds, (long)((time - (double)seconds) * 1e9)}};
    timerfd_settime(mailbox->alarm_fd, TFD_TIMER_ABSTIME, &when, NULL);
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
    eventfd_write(mailbox->snapshot_fd, 1);
    pthread_mutex_unlock(&mailbox->lock);
    snapshot_free(old);
}

struct snapshot *mailbox_collect(struct mailbox *mailbox)
{
    eventfd_t count;
    pthread_mutex_lock(&mailbox->lock);
    struct snapshot *snapshot = mailbox->snapshot;
    mailbox->snapshot = NULL;
    eventfd_read(mailbox->snapshot_fd, &count);
    pthread_mutex_unlock(&mailbox->lock);
    return snapshot;
}
