/* Models in typestate DOT or Mealy DOT, read through Graphviz. */
#ifndef CALLSTAR_FORMAT_DOT_READ_H
#define CALLSTAR_FORMAT_DOT_READ_H

#include <stddef.h>

#include "base/error.h"
#include "model/typestate.h"

/* A Mealy machine becomes the typestate that it stands for. The result is not minimised. */
struct typestate *dot_read_file(const char *path, struct error *error);

/* The same for a file's bytes; `name` is for messages. */
struct typestate *dot_read_bytes(const char *name, const char *bytes, size_t len,
                                 struct error *error);

#endif
