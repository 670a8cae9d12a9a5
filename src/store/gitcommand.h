/* The git commands that do what callstar could not, as lines for a shell. callstar only prints
 * them. Each leaves out the skipped files that git should not touch either. The caller frees it. */
#ifndef CALLSTAR_STORE_GITCOMMAND_H
#define CALLSTAR_STORE_GITCOMMAND_H

#include "store/gitskip.h"

char *gitcommand_commit(const char *folder, const char *message_file, const SkippedFiles *skipped);
char *gitcommand_restore(const char *folder, const char *revision, const SkippedFiles *skipped);
char *gitcommand_log(const char *folder);

#endif
