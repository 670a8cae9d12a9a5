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
    mailbox->bell_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    mailbox->snapshot_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    mailbox->alarm_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    mailbox->wake_fd = epoll_create1(EPOLL_CLOEXEC);
    struct epoll_event readable = {.events = EPOLLIN};
    return (mailbox->snapshot_fd >= 0 &&
            epoll_ctl(mailbox->wake_fd, EPOLL_CTL_ADD, mailbox->bell_fd, &readable) == 0 &&
            epoll_ctl(mailbox->wake_fd, EPOLL_CTL_ADD, mailbox->alarm_fd, &readable) == 0) ||
           error_set(error, STATUS_LIMIT, "cannot start a session: %s", strerror(errno));
}

void mailbox_free(struct mailbox *mailbox)
{
    close(mailbox->wake_fd);
    close(mailbox->bell_fd);
    close(mailbox->alarm_fd);
    close(mailbox->snapshot_fd);
    strvec_free(&mailbox->commands);
    snapshot_free(mailbox->snapshot);
    pthread_mutex_destroy(&mailbox->lock);
}

/* The flag comes last, so that whoever sees it can also clear the descriptor. */
static void ring(struct mailbox *mailbox)
{
    int saved = errno;
    eventfd_write(mailbox->bell_fd, 1);
    mailbox->rung = true;
    errno = saved;
}

uint64_t mailbox_send(struct mailbox *mailbox, const char *command)
{
    pthread_mutex_lock(&mailbox->lock);
    strvec_push(&mailbox->commands, command);
    uint64_t serial = mailbox->commands.len;
    pthread_mutex_unlock(&mailbox->lock);
    ring(mailbox);
    return serial;
}

void mailbox_interrupt(struct mailbox *mailbox)
{
    mailbox->interrupted = true;
    ring(mailbox);
}

bool mailbox_hear(struct mailbox *mailbox)
{
    if (!mailbox->rung)
        return false;
    eventfd_t count;
    mailbox->rung = false;
    eventfd_read(mailbox->bell_fd, &count);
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
    const char *command =
        mailbox->answered < mailbox->commands.len ? mailbox->commands.at[mailbox->answered] : NULL;
    pthread_mutex_unlock(&mailbox->lock);
    return command;
}

uint64_t mailbox_answer(struct mailbox *mailbox)
{
    return ++mailbox->answered;
}

void mailbox_publish(struct mailbox *mailbox, struct snapshot *snapshot)
{
    pthread_mutex_lock(&mailbox->lock);
    struct snapshot *old = mailbox->snapshot;
    if (old) {
        VEC_FOREACH (reply, &snapshot->replies)
            VEC_PUSH(&old->replies, *reply);
        free(snapshot->replies.at);
        snapshot->replies = old->replies;
        memset(&old->replies, 0, sizeof old->replies);
    }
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
