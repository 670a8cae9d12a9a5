/* The patterns of a sparse checkout, of which libgit2 knows nothing. */
#ifndef CALLSTAR_STORE_GITSPARSE_H
#define CALLSTAR_STORE_GITSPARSE_H

#include <stdbool.h>

/* `patterns` is the text of info/sparse-checkout. The answer is no wherever it would depend on a
 * pattern with two stars in a row, which this cannot match. */
bool gitsparse_includes(const char *patterns, const char *path);

#endif
