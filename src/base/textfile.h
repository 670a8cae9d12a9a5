/* Text files as people save them. Purposes, models and traces are all read through here. */
#ifndef CALLSTAR_BASE_TEXTFILE_H
#define CALLSTAR_BASE_TEXTFILE_H

#include <stddef.h>

#include "base/error.h"

/* Gives UTF-8 with LF line ends and no byte-order mark. UTF-16 and UTF-32 are recognised, and a
 * byte that is not UTF-8 is taken as Latin-1. `name` is for the message about a binary file. */
char *textfile_decode(const char *name, const char *bytes, size_t len, struct error *error);

/* file_read(), then textfile_decode(). */
char *textfile_read(const char *path, size_t most, struct error *error);

/* Encodes `text` with the encoding, byte-order mark and line ends that the bytes `like` have.
 * Latin-1 becomes UTF-8. */
char *textfile_encode_like(const char *text, const char *like, size_t like_len, size_t *len);

#endif
