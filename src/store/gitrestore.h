/* Taking one folder back to an earlier commit. */
#ifndef CALLSTAR_STORE_GITRESTORE_H
#define CALLSTAR_STORE_GITRESTORE_H

#include <stdbool.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "store/gitfolder.h"

/* Changes the folder's files, and neither the index nor the head. It refuses unless some commit of
 * the folder's history has them as they are now, and where it would have to skip the file `needed`.
 * `notes` gets lines about the files that it skipped, each after a line break. */
bool gitrestore_folder(const struct gitfolder *git, const char *revision, const char *needed,
                       struct strbuf *notes, struct error *error);

#endif
