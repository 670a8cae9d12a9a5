#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(struct error *error, const char *path, const char *action, int code)
{
    const char *cure = "";
    if (code == ENOSPC || code == EDQUOT || code == EFBIG)
        cure = "; free some space and try again";
    else if (code == EACCES || code == EROFS || code == EPERM)
        cure = "; check its permissions, or use another place";
    else if (code == ENOENT || code == ENOTDIR)
        cure = "; check the path";
    return error_set(error, STATUS_USAGE, "%s: cannot %s: %s%s", path, action, strerror(code),
                     cure);
}

bool file_read(const char *path, size_t most, struct strbuf *bytes, struct error *error)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return fail(error, path, "read it", errno);
    struct stat info;
    bool too_big = fstat(fd, &info) == 0 && S_ISREG(info.st_mode) && (size_t)info.st_size > most;
    size_t start = bytes->len;
    int code = 0;
    strbuf_add(bytes, "");
    while (!too_big && !code) {
        char block[1 << 16];
        ssize_t got = read(fd, block, sizeof block);
        if (got == 0)
            break;
        if (got > 0)
            strbuf_addn(bytes, block, (size_t)got);
        else if (errno != EINTR)
            code = errno;
        too_big = bytes->len - start > most;
    }
    close(fd);
    if (too_big)
        return error_set(error, STATUS_USAGE,
                         "%s: the file is over the limit of %zu MiB; is it the right one?", path,
                         most >> 20);
    return !code || fail(error, path, "read it", code);
}

/* Returns 0 or an errno, and closes `fd`. */
static int write_and_close(int fd, const char *bytes, size_t len, bool durable)
{
    int code = 0;
    while (len && !code) {
        ssize_t put = write(fd, bytes, len);
        if (put >= 0) {
            bytes += put;
            len -= (size_t)put;
        } else if (errno != EINTR) {
            code = errno;
        }
    }
    if (!code && durable && fsync(fd) != 0 && errno != EINVAL)
        code = errno;
    if (close(fd) != 0 && !code)
        code = errno;
    return code;
}

static int replace(const char *path, const struct stat *old, const void *bytes, size_t len)
{
    static atomic_uint serial;
    AUTO_FREE char *temporary = xasprintf("%s.%ld-%u.tmp", path, (long)getpid(), serial++);
    int fd = open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (fd < 0)
        return errno;
    if (old)
        fchmod(fd, old->st_mode & 07777);
    int code = write_and_close(fd, bytes, len, true);
    if (!code && rename(temporary, path) != 0)
        code = errno;
    if (code)
        unlink(temporary);
    return code;
}

bool file_write(const char *path, const void *bytes, size_t len, struct error *error)
{
    struct stat old;
    int code;
    if (stat(path, &old) != 0) {
        code = replace(path, NULL, bytes, len);
    } else if (!S_ISREG(old.st_mode) || strncmp(path, "/dev/std", strlen("/dev/std")) == 0) {
        int fd = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
        code = fd < 0 ? errno : write_and_close(fd, bytes, len, false);
    } else {
        AUTO_FREE char *real = realpath(path, NULL);
        code = !real || access(real, W_OK) != 0 ? errno : replace(real, &old, bytes, len);
    }
    return !code || fail(error, path, "write it", code);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_is_folder(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool file_make_folder(const char *path, struct error *error)
{
    AUTO_FREE char *part = xasprintf("%s/", path);
    for (char *slash = strchr(part + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        int code = mkdir(part, 0777) == 0 ? 0 : errno;
        if (code && !file_is_folder(part))
            return fail(error, path, "make the folder", code);
        *slash = '/';
    }
    return true;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

bool file_list(const char *folder, StrVec *names, struct error *error)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, by_name);
    if (count < 0)
        return fail(error, folder, "list the folder", errno);
    for (int i = 0; i < count; i++) {
        if (strcmp(entries[i]->d_name, ".") != 0 && strcmp(entries[i]->d_name, "..") != 0)
            strvec_push(names, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return true;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk)
{
    (void)info, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void file_remove_tree(const char *path)
{
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}
