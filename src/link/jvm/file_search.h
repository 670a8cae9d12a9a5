/* The files below a folder. */
#ifndef CALLSTAR_LINK_JVM_FILE_SEARCH_H
#define CALLSTAR_LINK_JVM_FILE_SEARCH_H

#include <stdbool.h>
#include <stddef.h>

#include "base/vec.h"

struct file_search {
    const char *ending; /* of the files that are wanted; "" for all */
    /* How many names to look at, which bounds the search in a home folder or a loop of symbolic
     * links; 0 for a million. */
    size_t most_names;
    bool (*skips)(const char *folder); /* NULL skips the hidden ones */
};

/* Appends the paths, in a fixed order. False if there were too many names. */
bool file_search_below(const char *folder, struct file_search search, StrVec *files);

/* The text of a file in the folder, to free. It is empty if the file cannot be read. */
char *file_search_read(const char *folder, const char *name);

#endif
