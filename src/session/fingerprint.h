/* The files that a purpose's harness is made of, as far as they can be told from the outside. */
#ifndef CALLSTAR_SESSION_FINGERPRINT_H
#define CALLSTAR_SESSION_FINGERPRINT_H

#include "session/workspace.h"

/* The source of the first harness that has one, or else purpose.conf. The caller frees it. */
char *fingerprint_harness_file(const struct workspace *workspace);

/* A digest of what makes the class what it is: the greeting, the links, the code and the settings
 * files that they name, the classes and projects in `needs`, and the code in the purpose's folder.
 * Other files may be the harness's own logs, and an address is no part of the class. */
uint64_t fingerprint_of(const struct workspace *workspace);

#endif
