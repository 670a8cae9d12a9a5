/* Whole files and folders. Every failure is a STATUS_USAGE that names the path. */
#ifndef CALLSTAR_BASE_FILE_H
#define CALLSTAR_BASE_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/vec.h"

/* Appends the file's bytes, or refuses one of more than `most`. */
bool file_read(const char *path, size_t most, struct strbuf *bytes, struct error *error);

/* Replaces the file atomically, keeping its mode and following a symbolic link. Something that is
 * no regular file, such as /dev/stdout, is simply written to. */
bool file_write(const char *path, const void *bytes, size_t len, struct error *error);

bool file_exists(const char *path);
bool file_is_folder(const char *path);

/* Makes the folder and its missing parents. */
bool file_make_folder(const char *path, struct error *error);

/* Appends the folder's names in strcmp() order, without `.` and `..`. */
bool file_list(const char *folder, StrVec *names, struct error *error);

/* Removes a file or a folder with its contents, as far as it can. Links are not followed. */
void file_remove_tree(const char *path);

#endif
