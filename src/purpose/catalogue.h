/* The purposes that are known by name: the user's own, then the bundled ones. */
#ifndef CALLSTAR_PURPOSE_CATALOGUE_H
#define CALLSTAR_PURPOSE_CATALOGUE_H

#include <stdbool.h>

#include "base/vec.h"

#define CATALOGUE_OWN_GROUP "yours"

struct catalogue_entry {
    char *name;
    char *group;       /* CATALOGUE_OWN_GROUP, or a folder of purposes/: android, linux, tutorial */
    char *folder;      /* absolute */
    char *description; /* the first comment of its purpose.conf, or ""; not cleaned */
    bool saved;        /* it has a typestate.dot */
    bool hidden;       /* an earlier entry has the same name, so this one goes by GROUP/NAME */
};

typedef VEC(struct catalogue_entry) Catalogue;

/* By group, and by name within a group. */
Catalogue catalogue_list(void);
void catalogue_free(Catalogue *catalogue);

/* The user's own repository of purposes, which may not exist yet. The caller frees it. */
char *catalogue_own_folder(void);

#endif
