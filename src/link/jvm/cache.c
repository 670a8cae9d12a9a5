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

#define STAMP "stamp"

enum {
    RETRY_MS = 50, /* within the 100 ms in which slow work has to tell its progress */
    UNUSED_SECONDS = 60 * 24 * 60 * 60,
};

uint64_t cache_stamp(uint64_t hash, const char *path)
{
    struct stat status;
    hash = hash_text(hash, path);
    if (path[0] != '/' || stat(path, &status) != 0)
        return hash;
    if (S_ISDIR(status.st_mode)) {
        CLEANUP(strvec_free) StrVec classes = {0};
        file_search_below(path, (struct file_search){.ending = ".class"}, &classes);
        return cache_stamp_all(hash, &classes);
    }
    struct timespec modified = system_modified(&status);
    int64_t facts[] = {status.st_size, modified.tv_sec, modified.tv_nsec};
    return hash_bytes(hash, facts, sizeof facts);
}

uint64_t cache_stamp_all(uint64_t hash, const StrVec *paths)
{
    VEC_FOREACH (path, paths)
        hash = cache_stamp(hash, *path);
    return hash;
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

void cache_read_list(const char *folder, const char *name, StrVec *entries)
{
    AUTO_FREE char *text = file_search_read(folder, name);
    for (char *rest = text, *entry; (entry = strsep(&rest, ":"));) {
        bool is_new = *entry;
        VEC_FOREACH (other, entries)
            is_new &= strcmp(*other, entry) != 0;
        if (is_new)
            strvec_push(entries, entry);
    }
}

static char *stamp_of_list(const struct cache_recipe *recipe, const char *folder)
{
    CLEANUP(strvec_free) StrVec files = {0};
    cache_read_list(folder, CACHE_JARS, &files);
    return xasprintf("%016" PRIx64, cache_stamp_all(*recipe->inputs, &files));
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
    AUTO_FREE char *stamp = recipe->inputs ? stamp_of_list(recipe, folder) : NULL,
                   *recorded = file_search_read(folder, STAMP);
    if (!file_is_folder(folder) || (stamp && strcmp(stamp, recorded) != 0))
        return false;
    utimensat(AT_FDCWD, folder, NULL, 0);
    return true;
}

static bool make(const struct cache_recipe *recipe, const char *folder, struct error *error)
{
    AUTO_FREE char *part = xasprintf("%s.part", folder);
    file_remove_tree(part);
    bool ok = file_make_folder(part, error) && recipe->make(recipe->context, part, error);
    if (ok && recipe->inputs) {
        AUTO_FREE char *path = paths_join(part, STAMP), *stamp = stamp_of_list(recipe, part);
        ok = file_write(path, stamp, strlen(stamp), error);
    }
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
    AUTO_FREE char *folder = cache_folder(recipe->kind, recipe->key), *root = paths_parent(folder);
    if (is_ready(recipe, folder))
        return xstrdup(folder);
    int fd = file_make_folder(root, error) ? lock(folder, progress, error) : -1;
    if (fd < 0) {
        if (error->status != STATUS_INTERRUPTED)
            error_put(error, error->status,
                      "%s\nSet XDG_CACHE_HOME to a folder that you can write.", error->message);
        return NULL;
    }
    bool ok = is_ready(recipe, folder) || make(recipe, folder, error);
    close(fd);
    prune(root);
    return ok ? xstrdup(folder) : NULL;
}

struct tool_run {
    struct jdk_tool tool;
    const char *name;
    const struct link_progress *progress;
};

static bool run_tool(void *context, const char *folder, struct error *error)
{
    const struct tool_run *run = context;
    CLEANUP(strvec_free) StrVec argv = {0};
    strvec_extend(&argv, run->tool.argv);
    strvec_take(&argv, paths_join(folder, run->name));
    struct jdk_tool tool = run->tool;
    tool.argv = &argv;
    return jdk_run_tool(&tool, run->progress, error);
}

char *cache_run_tool(const char *kind, const struct jdk_tool *tool, const char *name,
                     const struct link_progress *progress, struct error *error)
{
    struct tool_run run = {*tool, name, progress};
    struct cache_recipe recipe = {kind, cache_stamp_all(0, tool->argv), run_tool, NULL, &run};
    return cache_get(&recipe, progress, error);
}
