#include "link/jvm/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/system.h"
#include "link/jvm/file_search.h"

enum {
    RETRY_MS = 50, /* within the 100 ms in which slow work has to tell its progress */
    UNUSED_SECONDS = 60 * 24 * 60 * 60,
};

uint64_t cache_stamp(uint64_t hash, const char *path)
{
    struct stat status;
    hash = hash_text(hash, path);
    if (stat(path, &status) != 0)
        return hash;
    if (S_ISDIR(status.st_mode)) {
        CLEANUP(strvec_free) StrVec classes = {0};
        file_search_below(path, (struct file_search){.ending = ".class"}, &classes);
        VEC_FOREACH (file, &classes)
            hash = cache_stamp(hash, *file);
        return hash;
    }
    struct timespec modified = system_modified(&status);
    int64_t facts[] = {status.st_size, modified.tv_sec, modified.tv_nsec};
    return hash_bytes(hash, facts, sizeof facts);
}

uint64_t cache_hash_contents(uint64_t hash, const char *folder, const StrVec *files)
{
    VEC_FOREACH (file, files) {
        CLEANUP(strbuf_free) struct strbuf bytes = {0};
        CLEANUP(error_clear) struct error ignored = {0};
        file_read(*file, CAP_FILE_BYTES, &bytes, &ignored);
        hash = hash_text(hash, *file + strlen(folder));
        hash = hash_bytes(hash, strbuf_text(&bytes), bytes.len);
    }
    return hash;
}

uint64_t cache_hash_below(uint64_t hash, const char *folder, const char *ending)
{
    CLEANUP(strvec_free) StrVec files = {0};
    file_search_below(folder, (struct file_search){.ending = ending}, &files);
    return cache_hash_contents(hash, folder, &files);
}

char *cache_folder(const char *kind, uint64_t key)
{
    AUTO_FREE char *name = xasprintf("jvm/%s-%016" PRIx64, kind, key);
    return paths_cache(name);
}

static void prune(const char *root)
{
    CLEANUP(strvec_free) StrVec names = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_list(root, &names, &ignored);
    VEC_FOREACH (name, &names) {
        AUTO_FREE char *path = paths_join(root, *name);
        struct stat status;
        if (lstat(path, &status) == 0 && time(NULL) - status.st_mtime > UNUSED_SECONDS)
            file_remove_tree(path);
    }
}

/* The kernel drops the lock when its holder dies, so none is ever stale. */
static int lock(const char *folder, const struct link_progress *progress, struct error *error)
{
    AUTO_FREE char *path = xasprintf("%s.lock", folder);
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (fd < 0)
        error_put(error, STATUS_USAGE, "cannot write %s: %s", path, strerror(errno));
    const char *line = "waiting for another callstar's build";
    while (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (!progress->tell(progress->context, line)) {
            error_put(error, STATUS_INTERRUPTED, "interrupted");
            close(fd);
            return -1;
        }
        line = NULL;
        poll(NULL, 0, RETRY_MS);
    }
    return fd;
}

static bool is_ready(const struct cache_recipe *recipe, const char *folder)
{
    if (!file_is_folder(folder) || (recipe->holds && !recipe->holds(recipe->context, folder)))
        return false;
    utimensat(AT_FDCWD, folder, NULL, 0);
    return true;
}

static bool make(const struct cache_recipe *recipe, const char *folder, struct error *error)
{
    AUTO_FREE char *part = xasprintf("%s.part", folder);
    file_remove_tree(part);
    bool ok = file_make_folder(part, error) && recipe->make(recipe->context, part, error);
    if (ok) {
        file_remove_tree(folder);
        if (rename(part, folder) != 0)
            ok = error_set(error, STATUS_USAGE, "cannot make %s: %s", folder, strerror(errno));
    }
    file_remove_tree(part);
    return ok;
}

char *cache_get(const struct cache_recipe *recipe, const struct link_progress *progress,
                struct error *error)
{
    char *folder = cache_folder(recipe->kind, recipe->key);
    AUTO_FREE char *root = paths_parent(folder);
    bool ok = is_ready(recipe, folder);
    if (!ok) {
        int fd = file_make_folder(root, error) ? lock(folder, progress, error) : -1;
        if (fd >= 0) {
            ok = is_ready(recipe, folder) || make(recipe, folder, error);
            close(fd);
            prune(root);
        } else if (error->status != STATUS_INTERRUPTED) {
            error_put(error, error->status,
                      "%s\nSet XDG_CACHE_HOME to a folder that you can write.", error->message);
        }
    }
    if (ok)
        return folder;
    free(folder);
    return NULL;
}
