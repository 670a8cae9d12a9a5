/* A diagram as styled DOT, and as the picture that Graphviz lays out from it. */
#ifndef CALLSTAR_FORMAT_PICTURE_H
#define CALLSTAR_FORMAT_PICTURE_H

#include <stdbool.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "format/diagram.h"

void picture_dot(struct strbuf *out, const struct diagram *diagram);

/* Replaces the DOT in `out` with its picture. `type` is "svg" or "png". Where `dot` would take too
 * long for so many arrows, a quicker and plainer engine draws. */
bool picture_render(struct strbuf *out, size_t arrows, const char *type, struct error *error);

#endif
