#include "base/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/system.h"

/* This is static because the table of descriptors belongs to the whole process. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void unlock(void)
{
    int saved = errno;
    pthread_mutex_unlock(&lock);
    errno = saved;
}

bool descriptor_pipe(int ends[2])
{
    pthread_mutex_lock(&lock);
    bool made = pipe(ends) == 0;
    for (int i = 0; made && i < 2; i++)
        fcntl(ends[i], F_SETFD, FD_CLOEXEC);
    unlock();
    return made;
}

int descriptor_socket(int family)
{
    pthread_mutex_lock(&lock);
    int fd = socket(family, SOCK_STREAM, 0);
    if (fd >= 0) {
        fcntl(fd, F_SETFD, FD_CLOEXEC);
        fcntl(fd, F_SETFL, O_NONBLOCK);
    }
    unlock();
    return fd;
}

pid_t descriptor_fork(void)
{
    pthread_mutex_lock(&lock);
    pid_t pid = fork();
    if (pid != 0)
        unlock();
    return pid;
}

int descriptor_spawn(pid_t *child, char *const *argv, const posix_spawnattr_t *attributes)
{
    pthread_mutex_lock(&lock);
    int code = posix_spawnp(child, argv[0], NULL, attributes, argv, environ);
    unlock();
    return code;
}
