/* Where things are. The caller frees every `char *`; no folder is made. */
#ifndef CALLSTAR_BASE_PATHS_H
#define CALLSTAR_BASE_PATHS_H

#include <stdbool.h>

/* `name` if it is absolute, else folder/name. */
char *paths_join(const char *folder, const char *name);
const char *paths_base(const char *path);
char *paths_parent(const char *path);

/* Absolute, with links resolved if the path exists. */
char *paths_absolute(const char *path);

/* What ships with callstar, in the checkout or installed: "agent/java", "purposes". */
char *paths_data(const char *name);
bool paths_installed(void);

/* `name` in callstar's folder under XDG_CACHE_HOME, XDG_DATA_HOME or XDG_STATE_HOME. */
char *paths_cache(const char *name);
char *paths_user_data(const char *name);
char *paths_state(const char *name);

/* The running executable. */
char *paths_self(void);

/* The program on PATH, or NULL. */
char *paths_which(const char *program);

#endif
