/* Folders under XDG_CACHE_HOME that are made once, even if several processes ask at once. */
#ifndef CALLSTAR_LINK_JVM_CACHE_H
#define CALLSTAR_LINK_JVM_CACHE_H

#include "link/jvm/jdk.h"

/* The file in which Maven or Gradle lists a class path, with colons between its entries. */
#define CACHE_JARS "jars"

struct cache_recipe {
    const char *kind; /* "agent", say: the start of the folder's name */
    uint64_t key;     /* a hash of all that the contents depend on */
    /* Fills an empty folder, which is then renamed: it must not store its own path. */
    bool (*make)(void *context, const char *folder, struct error *error);
    /* If not NULL, the folder has CACHE_JARS, and is made again when a file in that list changes,
     * or this hash of what else it depends on. */
    const uint64_t *inputs;
    void *context;
};

/* The finished folder, or NULL. Making one also removes those that have long been unused. */
char *cache_get(const struct cache_recipe *recipe, const struct link_progress *progress,
                struct error *error);

/* cache_get() for a folder that one tool fills. The path of `name` in it is the tool's last
 * argument, and the tool runs again when another argument, or a file that one names, changes. */
char *cache_run_tool(const char *kind, const struct jdk_tool *tool, const char *name,
                     const struct link_progress *progress, struct error *error);

/* Where cache_get() keeps a folder, whether or not it is there. */
char *cache_folder(const char *kind, uint64_t key);

/* Appends the entries of a list in the folder that are not there yet. A missing list has none. */
void cache_read_list(const char *folder, const char *name, StrVec *entries);

/* Continues a hash with a file's path, size and time of change, or those of a folder's classes.
 * A word that is no absolute path counts as text. */
uint64_t cache_stamp(uint64_t hash, const char *path);
uint64_t cache_stamp_all(uint64_t hash, const StrVec *paths);

/* Continues a hash with the bytes of files below a folder, and their names from there on. */
uint64_t cache_hash_contents(uint64_t hash, const char *folder, const StrVec *files);

/* The same, with all the files below it that have this ending. */
uint64_t cache_hash_below(uint64_t hash, const char *folder, const char *ending);

#endif
