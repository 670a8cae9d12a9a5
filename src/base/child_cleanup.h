/* A small process that kills the children's process groups once callstar is gone, even after
 * kill -9. It learns of the end from the closing of a pipe. proc.c is its only user. */
#ifndef CALLSTAR_BASE_CHILD_CLEANUP_H
#define CALLSTAR_BASE_CHILD_CLEANUP_H

#include <sys/types.h>

/* Also makes room for the children's pipes. Does nothing after the first call. */
void child_cleanup_start(void);

/* Safe between fork() and exec(). */
void child_cleanup_watch(pid_t group);
void child_cleanup_forget(pid_t group);

#endif
