/* The table of the kinds of link. */
#ifndef CALLSTAR_LINK_KINDS_H
#define CALLSTAR_LINK_KINDS_H

#include "link/launch.h"

/* The kinds whose files offer nothing else. */
extern const struct link_kind link_exec, link_c;

/* The kind that the line names, or NULL with a STATUS_USAGE. */
const struct link_kind *kinds_find(const struct link_spec *spec, struct error *error);

#endif
