/* Folders under XDG_CACHE_HOME that are made once, even if several processes ask at once. */
#ifndef CALLSTAR_LINK_JVM_CACHE_H
#define CALLSTAR_LINK_JVM_CACHE_H

#include "link/launch.h"

struct cache_recipe {
    const char *kind; /* "agent", say: the start of the folder's name */
    uint64_t key;     /* a hash of all that the contents depend on */
    /* Fills an empty folder, which is then renamed: it must not store its own path. */
    bool (*make)(void *context, const char *folder, struct error *error);
    /* Whether a folder that was made earlier is still good. May be NULL. */
    bool (*holds)(void *context, const char *folder);
    void *context;
};

/* The finished folder, or NULL. Making one also removes those that have long been unused. */
char *cache_get(const struct cache_recipe *recipe, const struct link_progress *progress,
                struct error *error);

/* Where cache_get() keeps a folder, whether or not it is there. */
char *cache_folder(const char *kind, uint64_t key);

/* Continues a hash with a file's path, size and time of change, or those of a folder's classes. */
uint64_t cache_stamp(uint64_t hash, const char *path);

/* Continues a hash with the bytes of files below a folder, and their names from there on. */
uint64_t cache_hash_contents(uint64_t hash, const char *folder, const StrVec *files);

/* The same, with all the files below it that have this ending. */
uint64_t cache_hash_below(uint64_t hash, const char *folder, const char *ending);

#endif
