/* The files of a new purpose, which are written all or not at all. */
#ifndef CALLSTAR_SCAFFOLD_FILE_SET_H
#define CALLSTAR_SCAFFOLD_FILE_SET_H

#include "base/error.h"
#include "base/vec.h"

#define FILE_SET_CONF "purpose.conf"

/* Zero it, and set the folder. */
struct file_set {
    const char *folder;
    StrVec names, texts;
    size_t written;
    bool made_folder;
};

void file_set_add(struct file_set *files, const char *name, const char *text);

/* Adds the files of agent/templates/KIND, with `harness` for TemplateHarness in names and texts,
 * and with more lines in FILE_SET_CONF. */
bool file_set_add_template(struct file_set *files, const char *kind, const char *harness,
                           const char *lines, struct error *error);

/* Fails if the folder has a file of this name, or is no folder. */
bool file_set_has_room(const struct file_set *files, const char *name, struct error *error);

/* The two steps. A file that begins with #! is made executable. After a failure in either, call
 * file_set_take_back(). */
bool file_set_make_folder(struct file_set *files, struct error *error);
bool file_set_write(struct file_set *files, struct error *error);
void file_set_take_back(struct file_set *files);
void file_set_free(struct file_set *files);

#endif
