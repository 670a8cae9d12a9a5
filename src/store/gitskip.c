#include "store/gitskip.h"

#include <stdlib.h>
#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "store/gitconfig.h"
#include "store/gitsparse.h"

enum {
    MOST_DESCRIBED = 10
};

const struct gitskip_reason gitskip_submodule = {"it is a repository of its own", true};

static const struct gitskip_reason
    skip_worktree = {"it is marked skip-worktree", false},
    assume_unchanged = {"it is marked assume-unchanged", false},
    not_in_checkout = {"it may be outside the sparse checkout", true},
    in_submodule = {"git's index has its folder as a submodule or a file", false},
    quoted_pattern = {"only git reads the quoted patterns among its attributes", true};

static bool read_file(const char *folder, const char *name, struct strbuf *bytes)
{
    CLEANUP(error_clear) struct error ignored = {0};
    AUTO_FREE char *path = paths_join(folder, name);
    return file_read(path, CAP_FILE_BYTES, bytes, &ignored);
}

const struct gitskip_reason *gitskip_for_path(const struct gitfolder *git, git_config *config,
                                              git_index *index, const char *path)
{
    const git_index_entry *entry = git_index_get_bypath(index, path, 0);
    if (entry && (entry->flags_extended & GIT_INDEX_ENTRY_SKIP_WORKTREE))
        return &skip_worktree;
    if (entry && (entry->flags & GIT_INDEX_ENTRY_VALID))
        return &assume_unchanged;
    AUTO_FREE char *parent = xstrdup(path);
    for (char *slash; !entry && (slash = strrchr(parent, '/'));) {
        *slash = '\0';
        if (git_index_get_bypath(index, parent, 0))
            return &in_submodule;
    }
    CLEANUP(strbuf_free) struct strbuf patterns = {0};
    bool sparse =
        gitconfig_flag(config, "core.sparseCheckout") &&
        read_file(git_repository_path(git->repository), "info/sparse-checkout", &patterns);
    return sparse && !gitsparse_includes(strbuf_text(&patterns), path) ? &not_in_checkout : NULL;
}

static bool has_quoted_pattern(const char *folder, const char *name)
{
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    read_file(folder, name, &bytes);
    for (const char *line = strbuf_text(&bytes); *line; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\r\n");
        if (*line == '"')
            return true;
    }
    return false;
}

/* libgit2 misreads such a line, and so would miss a filter that it sets. */
static bool is_under_quoted_pattern(const struct gitfolder *git, git_config *config,
                                    const char *path)
{
    const char *top = git_repository_workdir(git->repository);
    const char *xdg = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    AUTO_FREE char *usual = xdg && *xdg ? paths_join(xdg, "git/attributes")
                                        : paths_join(home ? home : "/", ".config/git/attributes");
    AUTO_FREE char *global = gitconfig_path(config, "core.attributesFile", usual);
    bool found = has_quoted_pattern(top, global) ||
                 has_quoted_pattern(git_repository_commondir(git->repository), "info/attributes");
    for (const char *at = path; !found && *at; at++) {
        if (at > path && at[-1] != '/')
            continue;
        AUTO_FREE char *name = xasprintf("%.*s.gitattributes", (int)(at - path), path);
        found = has_quoted_pattern(top, name);
    }
    return found;
}

const struct gitskip_reason *gitskip_for_content(const struct gitfolder *git, git_config *config,
                                                 const git_oid *commit, const char *path)
{
    static const struct {
        const char *name;
        struct gitskip_reason reason;
    } attributes[] = {
        {"filter", {"only git runs its filter", true}},
        {"working-tree-encoding", {"only git converts its working-tree-encoding", true}},
        {"ident", {"only git converts all of its ident keywords", true}},
    };
    git_attr_options options = {.version = GIT_ATTR_OPTIONS_VERSION};
    if (commit) {
        options.flags = GIT_ATTR_CHECK_INCLUDE_COMMIT;
        options.attr_commit_id = *commit;
    }
    for (size_t i = 0; i < COUNT_OF(attributes); i++) {
        const char *value = NULL;
        if (git_attr_get_ext(&value, git->repository, &options, path, attributes[i].name) != 0 ||
            GIT_ATTR_IS_TRUE(value) || GIT_ATTR_HAS_VALUE(value))
            return &attributes[i].reason;
    }
    return is_under_quoted_pattern(git, config, path) ? &quoted_pattern : NULL;
}

void gitskip_add(SkippedFiles *files, const struct gitfolder *git, const char *path,
                 const struct gitskip_reason *reason)
{
    struct gitskip_file file = {xstrdup(path + strlen(git->prefix)), reason};
    VEC_PUSH(files, file);
}

const struct gitskip_reason *gitskip_find(const SkippedFiles *files, const char *name)
{
    VEC_FOREACH (file, files)
        if (strcmp(file->path, name) == 0)
            return file->reason;
    return NULL;
}

bool gitskip_describe(const SkippedFiles *files, struct strbuf *out)
{
    bool git_can = false;
    for (size_t i = 0; i < files->len; i++) {
        AUTO_FREE char *path = text_clean(files->at[i].path);
        if (i < MOST_DESCRIBED)
            strbuf_addf(out, "\n%s was left alone: %s.", path, files->at[i].reason->text);
        git_can |= files->at[i].reason->git_can;
    }
    if (files->len > MOST_DESCRIBED)
        strbuf_addf(out, "\nThe same goes for %zu more.", files->len - MOST_DESCRIBED);
    return git_can;
}

void gitskip_free(SkippedFiles *files)
{
    VEC_FOREACH (file, files)
        free(file->path);
    VEC_FREE(files);
}
