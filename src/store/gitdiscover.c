#include "store/gitdiscover.h"

#include <errno.h>
#include <git2.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/paths.h"

static bool has(const char *folder, const char *name)
{
    AUTO_FREE char *path = paths_join(folder, name);
    return file_exists(path);
}

/* git passes over a .git folder with no HEAD, but stops at a .git file whatever it says. */
static bool holds_repository(const char *folder)
{
    AUTO_FREE char *entry = paths_join(folder, ".git"), *head = paths_join(entry, "HEAD");
    struct stat info;
    if (lstat(entry, &info) == 0 && (lstat(head, &info) == 0 || errno != ENOENT))
        return true;
    return has(folder, "HEAD") && has(folder, "objects") && has(folder, "refs");
}

static bool is_ceiling(const char *folder)
{
    const char *list = getenv("GIT_CEILING_DIRECTORIES");
    bool found = false;
    for (const char *at = list; at && *at && !found; at += *at == ':') {
        size_t len = strcspn(at, ":");
        AUTO_FREE char *given = xstrndup(at, len);
        AUTO_FREE char *real = *given == '/' ? paths_absolute(given) : NULL;
        found = real && strcmp(real, folder) == 0;
        at += len;
    }
    return found;
}

static bool may_go_up(const char *folder, const char *parent)
{
    struct stat below, above;
    bool crosses = !stat(folder, &below) && !stat(parent, &above) && below.st_dev != above.st_dev;
    return strcmp(folder, parent) != 0 && !is_ceiling(parent) &&
           (!crosses || gitdiscover_flag("GIT_DISCOVERY_ACROSS_FILESYSTEM"));
}

char *gitdiscover_root(const char *folder, const char *top)
{
    if (holds_repository(folder))
        return xstrdup(folder);
    AUTO_FREE char *parent = paths_parent(folder);
    bool is_top = top && strcmp(folder, top) == 0;
    return !is_top && may_go_up(folder, parent) ? gitdiscover_root(parent, top) : NULL;
}

const char *gitdiscover_override(void)
{
    static const char *const names[] = {
        "GIT_DIR",        "GIT_WORK_TREE",        "GIT_COMMON_DIR",
        "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_ATTR_SOURCE"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (getenv(names[i]))
            return names[i];
    return NULL;
}

bool gitdiscover_flag(const char *variable)
{
    const char *text = getenv(variable);
    int value = 0;
    return text && git_config_parse_bool(&value, text) == 0 && value;
}
