#include "base/paths.h"

#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/system.h"
#include "base/text.h"
#include "base/xalloc.h"
#include "folders.h"

char *paths_join(const char *folder, const char *name)
{
    if (name[0] == '/')
        return xstrdup(name);
    return xasprintf("%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/", name);
}

const char *paths_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *paths_parent(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? xstrndup(path, MAX((size_t)(slash - path), 1)) : xstrdup(".");
}

char *paths_absolute(const char *path)
{
    char *absolute = realpath(path, NULL);
    if (absolute)
        return absolute;
    AUTO_FREE char *here = getcwd(NULL, 0);
    return paths_join(here ? here : ".", path);
}

char *paths_self(void)
{
    char *self = system_executable();
    return self ? self : xstrdup(FOLDER_BIN "/callstar");
}

bool paths_installed(void)
{
    AUTO_FREE char *self = paths_self(), *build = paths_absolute(FOLDER_BUILD);
    bool in_build = text_starts_with(self, build) && self[strlen(build)] == '/' &&
                    !text_ends_with(self, "/bin/callstar");
    return !in_build;
}

char *paths_data(const char *name)
{
    if (!paths_installed())
        return paths_join(text_starts_with(name, "agent") ? FOLDER_SOURCE "/src" : FOLDER_SOURCE,
                          name);
    /* Looking beside the executable first lets an installation be moved. */
    AUTO_FREE char *self = paths_self(), *bin = paths_parent(self), *prefix = paths_parent(bin);
    AUTO_FREE char *beside = paths_join(prefix, "share/callstar");
    return paths_join(file_is_folder(beside) ? beside : FOLDER_DATA, name);
}

static char *xdg(const char *variable, const char *under_home, const char *name)
{
    const char *base = getenv(variable);
    if (base && base[0] == '/')
        return xasprintf("%s/callstar/%s", base, name);
    const char *home = getenv("HOME");
    if (!home || !*home) {
        const struct passwd *user = getpwuid(getuid());
        home = user ? user->pw_dir : ".";
    }
    return xasprintf("%s/%s/callstar/%s", home, under_home, name);
}

char *paths_cache(const char *name)
{
    return xdg("XDG_CACHE_HOME", ".cache", name);
}

char *paths_user_data(const char *name)
{
    return xdg("XDG_DATA_HOME", ".local/share", name);
}

char *paths_state(const char *name)
{
    return xdg("XDG_STATE_HOME", ".local/state", name);
}

char *paths_which(const char *program)
{
    const char *list = getenv("PATH");
    for (const char *at = list ? list : "/usr/bin:/bin"; *at;) {
        size_t len = strcspn(at, ":");
        char *path = xasprintf("%.*s/%s", (int)len, at, program);
        if (len && access(path, X_OK) == 0 && !file_is_folder(path))
            return path;
        free(path);
        at += len + (at[len] == ':');
    }
    return NULL;
}
