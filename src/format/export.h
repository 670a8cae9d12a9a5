/* A typestate to a file, in the format that the file's ending names. */
#ifndef CALLSTAR_FORMAT_EXPORT_H
#define CALLSTAR_FORMAT_EXPORT_H

#include <stdbool.h>

#include "base/error.h"
#include "model/overview.h"
#include "model/typestate.h"

/* The endings that name a format, or one in which differences can be drawn, with spaces between. */
const char *export_endings(bool of_differences);

/* Whether a file could be written there, so that a wrong path is refused before learning. */
bool export_check_path(const char *path, struct error *error);

/* The same, and whether the ending is known. */
bool export_check(const char *path, struct error *error);

/* Whether the format is one that Graphviz draws, which can take a minute. */
bool export_is_picture(const char *path);

/* Both minimise first, and replace the file atomically. A picture of a large typestate can take
 * a minute; any other format is written at once. */
bool export_typestate(const struct typestate *typestate, const char *path, struct error *error);
bool export_mealy(const struct typestate *typestate, const char *path, struct error *error);

/* Like export_typestate(). The options bear on all formats but DOT and JSON, which are whole. */
bool export_view(const struct typestate *typestate, struct overview_options options,
                 const char *path, struct error *error);

/* A drawing of where two typestates differ. */
bool export_check_difference(const char *path, struct error *error);
bool export_difference(const struct typestate *a, const char *a_name, const struct typestate *b,
                       const char *b_name, const char *path, struct error *error);

#endif
