/* Pipes and sockets that no child inherits. macOS cannot make one and mark it close-on-exec in one
 * call, so a lock keeps other threads from starting a child between the two. */
#ifndef CALLSTAR_BASE_DESCRIPTOR_H
#define CALLSTAR_BASE_DESCRIPTOR_H

#include <spawn.h>
#include <stdbool.h>
#include <sys/types.h>

/* Both set errno if they fail. The pipe blocks, and the stream socket does not. */
bool descriptor_pipe(int ends[2]);
int descriptor_socket(int family);

/* fork() and posix_spawnp() under the lock. The child must not use this module. */
pid_t descriptor_fork(void);
int descriptor_spawn(pid_t *child, char *const *argv, const posix_spawnattr_t *attributes);

#endif
