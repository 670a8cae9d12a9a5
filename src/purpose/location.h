/* What a PURPOSE argument refers to. */
#ifndef CALLSTAR_PURPOSE_LOCATION_H
#define CALLSTAR_PURPOSE_LOCATION_H

#include <stdbool.h>

#include "base/error.h"

struct location {
    char *name;     /* AsyncTask */
    char *folder;   /* absolute; for a model, the folder that it is in */
    char *shown;    /* the folder as the user knows it, for messages */
    char *model;    /* the absolute path of a .dot model; NULL for a purpose with a purpose.conf */
    bool read_only; /* installed with callstar, or not writable: it is copied before a change */
};

/* Resolves a folder, its purpose.conf, a known purpose's name or a .dot model. */
bool location_find(struct location *location, const char *argument, struct error *error);

/* Copies the purpose, without its stored runs, into a folder of its name under `repository`, and
 * makes `place` refer to the copy. NULL stands for the user's own repository. */
bool location_adopt(struct location *location, const char *repository, struct error *error);

void location_copy(struct location *to, const struct location *from);
void location_free(struct location *location);

#endif
