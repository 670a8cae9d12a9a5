#include "store/journal_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"

/* A session that has just been killed holds its lock for a moment longer. */
enum {
    LOCK_TRIES = 50,
    LOCK_PAUSE_MS = 10,
};

static bool refuse_held(int fd, const char *folder, struct error *error)
{
    char holder[128] = "";
    if (pread(fd, holder, sizeof holder - 1, 0) <= 0)
        snprintf(holder, sizeof holder, "an unknown process");
    holder[strcspn(holder, "\n")] = '\0';
    return error_set(error, STATUS_USAGE,
                     "%s is in use by another session (%s); wait for it to end, or quit it", folder,
                     holder);
}

static bool lock(int fd, const char *folder, struct error *error)
{
    for (int tries = 1; flock(fd, LOCK_EX | LOCK_NB) != 0; tries++) {
        if (errno != EWOULDBLOCK && errno != EINTR)
            return error_set(error, STATUS_USAGE,
                             "cannot lock %s: %s; keep the purpose on a local disk", folder,
                             strerror(errno));
        if (tries == LOCK_TRIES)
            return refuse_held(fd, folder, error);
        poll(NULL, 0, LOCK_PAUSE_MS);
    }
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    if (ftruncate(fd, 0) == 0)
        dprintf(fd, "process %ld on %s\n", (long)getpid(), host);
    return true;
}

static bool hide_from_git(const char *folder, struct error *error)
{
    static const char rules[] = "*\n";
    AUTO_FREE char *path = paths_join(folder, ".gitignore");
    struct stat status;
    return (stat(path, &status) == 0 && status.st_size > 0) ||
           file_write(path, rules, strlen(rules), error);
}

static void add_cure(struct error *error)
{
    error_put(error, STATUS_USAGE,
              "%s; the runs are stored there, so make the purpose's folder writable, free some "
              "space, or copy the purpose elsewhere",
              error->message);
}

int journal_folder_claim(const char *folder, struct error *error)
{
    if (!file_make_folder(folder, error)) {
        add_cure(error);
        return -1;
    }
    AUTO_FREE char *path = paths_join(folder, "lock");
    int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (fd < 0)
        error_put(error, STATUS_USAGE, "cannot write %s: %s", path, strerror(errno));
    bool locked = fd >= 0 && lock(fd, folder, error);
    if (locked && hide_from_git(folder, error))
        return fd;
    if (locked || fd < 0)
        add_cure(error);
    if (fd >= 0)
        close(fd);
    return -1;
}

bool journal_folder_set_aside(const char *path, struct error *error)
{
    static const char *const endings[] = {"-wal", "-shm", "-journal", ""};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        AUTO_FREE char *from = xasprintf("%s%s", path, endings[i]);
        AUTO_FREE char *to = xasprintf("%s.old%s", path, endings[i]);
        unlink(to);
        if (rename(from, to) != 0 && errno != ENOENT)
            return error_set(error, STATUS_USAGE, "cannot move %s aside: %s; delete it", from,
                             strerror(errno));
    }
    return true;
}
