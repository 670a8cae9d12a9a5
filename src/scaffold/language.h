/* What differs between the languages: how the helper that reads a class is run. */
#ifndef CALLSTAR_SCAFFOLD_LANGUAGE_H
#define CALLSTAR_SCAFFOLD_LANGUAGE_H

#include "link/launch.h"
#include "scaffold/inventory.h"

struct class_query {
    const char *class_name;
    const char *from; /* an expression for an object, or "" */
    /* The link that the harness will have: its kind and its file, which need not be there yet. The
     * helper runs in its folder. */
    const struct link_spec *link;
    const struct link_progress *progress;
    bool is_java_only; /* Kotlin has no way to an object */
};

/* Fills a zeroed inventory. For Python and Node this loads the class, and so runs its code. */
bool language_read_class(const struct class_query *query, struct inventory *inventory,
                         struct error *error);

#endif
