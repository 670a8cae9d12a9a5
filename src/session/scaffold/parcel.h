/* The files of a new purpose, which are written all or not at all. */
#ifndef CALLSTAR_SESSION_SCAFFOLD_PARCEL_H
#define CALLSTAR_SESSION_SCAFFOLD_PARCEL_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/vec.h"

/* Zero it, and set the folder. */
struct parcel {
    const char *folder;
    StrVec names, texts;
    size_t written;
    bool made_folder;
};

void parcel_add(struct parcel *parcel, const char *name, const char *text);

/* Adds the files of agent/templates/KIND, with `harness` for TemplateHarness in names and texts. */
bool parcel_add_template(struct parcel *parcel, const char *kind, const char *harness,
                         struct error *error);

/* Fails if the folder has a file of this name, or is no folder. */
bool parcel_has_room(const struct parcel *parcel, const char *name, struct error *error);

/* The two steps. A file that begins with #! is made executable. After a failure in either, call
 * parcel_take_back(). */
bool parcel_make_folder(struct parcel *parcel, struct error *error);
bool parcel_write(struct parcel *parcel, struct error *error);
void parcel_take_back(struct parcel *parcel);
void parcel_free(struct parcel *parcel);

#endif
