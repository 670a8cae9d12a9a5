/* Which files callstar leaves alone: those that git would not touch, and those that libgit2 would
 * not stage or check out as git does. Paths are from the top of the repository. */
#ifndef CALLSTAR_STORE_GITSKIP_H
#define CALLSTAR_STORE_GITSKIP_H

#include <git2.h>
#include <stdbool.h>

#include "base/strbuf.h"
#include "base/vec.h"
#include "store/gitfolder.h"

struct gitskip_reason {
    const char *text;
    bool git_can; /* git itself would stage the file, or check it out */
};

struct gitskip_file {
    char *path; /* from the folder */
    const struct gitskip_reason *reason;
};

typedef VEC(struct gitskip_file) SkippedFiles;

extern const struct gitskip_reason gitskip_submodule;

/* Why the file is not to be touched at all, or NULL. */
const struct gitskip_reason *gitskip_for_path(const struct gitfolder *git, git_config *config,
                                              git_index *index, const char *path);

/* Why only git can convert between the file and its blob, or NULL. The attributes in `commit` count
 * too, unless that is NULL. */
const struct gitskip_reason *gitskip_for_content(const struct gitfolder *git, git_config *config,
                                                 const git_oid *commit, const char *path);

void gitskip_add(SkippedFiles *files, const struct gitfolder *git, const char *path,
                 const struct gitskip_reason *reason);

/* Why the folder's file of this name was skipped, or NULL. */
const struct gitskip_reason *gitskip_find(const SkippedFiles *files, const char *name);

/* Appends a line for each of the first few files. Returns whether git could deal with any. */
bool gitskip_describe(const SkippedFiles *files, struct strbuf *out);
void gitskip_free(SkippedFiles *files);

#endif
