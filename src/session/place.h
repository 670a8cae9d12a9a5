/* What a PURPOSE argument refers to. */
#ifndef CALLSTAR_SESSION_PLACE_H
#define CALLSTAR_SESSION_PLACE_H

#include <stdbool.h>

#include "base/error.h"

struct place {
    char *name;     /* AsyncTask */
    char *folder;   /* absolute; for a model, the folder that it is in */
    char *shown;    /* the folder as the user knows it, for messages */
    char *model;    /* the absolute path of a .dot model; NULL for a purpose with a purpose.conf */
    bool read_only; /* installed with callstar, or not writable: it is copied before a change */
};

/* Resolves a folder, its purpose.conf, a known purpose's name or a .dot model. */
bool place_find(struct place *place, const char *argument, struct error *error);

/* Copies the purpose, without its stored runs, into a folder of its name under `repository`, and
 * makes `place` refer to the copy. NULL stands for the user's own repository. */
bool place_adopt(struct place *place, const char *repository, struct error *error);

void place_copy(struct place *to, const struct place *from);
void place_free(struct place *place);

#endif
