#include "store/gitconfig.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"
#include "store/gitdiscover.h"

const char *gitconfig_text(git_config *config, const char *key)
{
    const char *value = NULL;
    return git_config_get_string(&value, config, key) == 0 && value && *value ? value : NULL;
}

bool gitconfig_flag(git_config *config, const char *key)
{
    int value = 0;
    return git_config_get_bool(&value, config, key) == 0 && value;
}

char *gitconfig_path(git_config *config, const char *key, const char *otherwise)
{
    git_buf found = {0};
    char *path = xstrdup(git_config_get_path(&found, config, key) == 0 ? found.ptr : otherwise);
    git_buf_dispose(&found);
    return path;
}

static int use_files(const struct gitfolder *git, git_config *live)
{
    const char *global = getenv("GIT_CONFIG_GLOBAL");
    AUTO_FREE char *worktree = paths_join(git_repository_path(git->repository), "config.worktree");
    const struct {
        git_config_level_t level;
        const char *path;
    } files[] = {
        {GIT_CONFIG_LEVEL_SYSTEM,
         gitdiscover_flag("GIT_CONFIG_NOSYSTEM") ? "/dev/null" : getenv("GIT_CONFIG_SYSTEM")},
        {GIT_CONFIG_LEVEL_XDG, global ? "/dev/null" : NULL},
        {GIT_CONFIG_LEVEL_GLOBAL, global},
        {GIT_CONFIG_LEVEL_APP, gitconfig_flag(live, "extensions.worktreeConfig") ? worktree : NULL},
    };
    int status = 0;
    for (size_t i = 0; !status && i < COUNT_OF(files); i++)
        if (files[i].path)
            status = git_config_add_file_ondisk(live, files[i].path, files[i].level,
                                                git->repository, true);
    return status;
}

/* Whether a key, or a list of quoted ones, is in a section that bears on a commit. */
static bool bears_on_commit(const char *keys)
{
    static const char *const sections[] = {"user.",   "author.", "committer.",
                                           "commit.", "core.",   "include"};
    for (const char *at = keys; at && *at; at++)
        for (size_t i = 0; (at == keys || at[-1] == '\'') && i < COUNT_OF(sections); i++)
            if (strncasecmp(at, sections[i], strlen(sections[i])) == 0)
                return true;
    return false;
}

static bool has_settings_in_environment(void)
{
    const char *count = getenv("GIT_CONFIG_COUNT");
    for (long i = 0; count && i < strtol(count, NULL, 10); i++) {
        AUTO_FREE char *name = xasprintf("GIT_CONFIG_KEY_%ld", i);
        if (!getenv(name) || bears_on_commit(getenv(name)))
            return true;
    }
    return bears_on_commit(getenv("GIT_CONFIG_PARAMETERS"));
}

/* These two pick their own entries, since libgit2 1.5's git_config_foreach_match() leaks. */
static int url_matches(const git_config_entry *remote, void *pattern)
{
    return text_starts_with(remote->name, "remote.") && text_ends_with(remote->name, ".url") &&
           remote->value && fnmatch(pattern, remote->value, 0) == 0;
}

/* Here a star matches slashes too, so this errs on the side of saying yes. */
static int include_applies(const git_config_entry *include, void *config)
{
    static const char known[] = "includeif.hasconfig:remote.*.url:";
    if (!text_starts_with(include->name, known))
        return text_starts_with(include->name, "includeif.hasconfig:");
    const char *start = include->name + strlen(known), *end = strrchr(include->name, '.');
    CLEANUP(strbuf_free) struct strbuf pattern = {0};
    strbuf_add(&pattern, "");
    for (const char *at = start; at < end; at++)
        if (*at != '/' || !text_ends_with(pattern.at, "**"))
            strbuf_addc(&pattern, *at);
    return git_config_foreach(config, url_matches, pattern.at) != 0;
}

static bool check_complete(const struct gitfolder *git, git_config *config, struct error *error)
{
    const char *unseen = gitdiscover_override();
    if (!unseen && has_settings_in_environment())
        unseen = "the settings of `git -c` or GIT_CONFIG_COUNT";
    if (!unseen && gitconfig_text(config, "attr.tree"))
        unseen = "attr.tree";
    if (!unseen && git_config_foreach(config, include_applies, config))
        unseen = "`includeIf hasconfig:`, which may set another identity";
    return !unseen ||
           error_set(error, STATUS_USAGE, "%s: only git itself follows %s", git->folder, unseen);
}

git_config *gitconfig_load(const struct gitfolder *git, struct error *error)
{
    git_config *live = NULL, *config = NULL;
    int status = git_repository_config(&live, git->repository);
    status = status ? status : use_files(git, live);
    status = status ? status : git_config_snapshot(&config, live);
    git_config_free(live);
    if (gitfolder_check(git, status, "read git's configuration", error) &&
        check_complete(git, config, error))
        return config;
    git_config_free(config);
    return NULL;
}

bool gitconfig_has_hook(const struct gitfolder *git, git_config *config, const char *name)
{
    AUTO_FREE char *usual = paths_join(git_repository_commondir(git->repository), "hooks");
    AUTO_FREE char *given = gitconfig_path(config, "core.hooksPath", usual);
    AUTO_FREE char *folder = paths_join(git_repository_workdir(git->repository), given);
    AUTO_FREE char *hook = paths_join(folder, name);
    return access(hook, X_OK) == 0;
}

bool gitconfig_check_plain_commit(const struct gitfolder *git, git_config *config,
                                  struct error *error)
{
    /* These can refuse a commit or change it. */
    static const char *const hooks[] = {"pre-commit", "prepare-commit-msg", "commit-msg",
                                        "reference-transaction"};
    for (size_t i = 0; i < COUNT_OF(hooks); i++)
        if (gitconfig_has_hook(git, config, hooks[i]))
            return error_set(error, STATUS_USAGE, "%s: only git itself runs the %s hook",
                             git->folder, hooks[i]);
    if (gitconfig_flag(config, "commit.gpgSign"))
        return error_set(error, STATUS_USAGE,
                         "%s: only git itself signs a commit, as commit.gpgSign asks", git->folder);
    const char *shared = gitconfig_text(config, "core.sharedRepository");
    int is_shared = shared && strcmp(shared, "umask") != 0;
    if (is_shared && git_config_parse_bool(&is_shared, shared) != 0)
        is_shared = true;
    return !is_shared ||
           error_set(error, STATUS_USAGE,
                     "%s: only git itself sets the permissions of core.sharedRepository",
                     git->folder);
}

/* The environment comes first, then the role's own section, and then the user's. */
static const char *identity_part(git_config *config, const char *role, const char *part)
{
    AUTO_FREE char *variable = xasprintf("GIT_%s_%s", role, part);
    AUTO_FREE char *own = xasprintf("%s.%s", role, part), *common = xasprintf("user.%s", part);
    const char *value = getenv(variable);
    value = value && *value ? value : gitconfig_text(config, own);
    return value ? value : gitconfig_text(config, common);
}

bool gitconfig_identity(const struct gitfolder *git, git_config *config, git_signature **author,
                        git_signature **committer, struct error *error)
{
    bool ok = true;
    for (int turn = 0; ok && turn < 2; turn++) {
        const char *role = turn ? "COMMITTER" : "AUTHOR";
        const char *name = identity_part(config, role, "NAME");
        const char *email = identity_part(config, role, "EMAIL");
        if (!email && !gitconfig_flag(config, "user.useConfigOnly"))
            email = getenv("EMAIL");
        if (name && email)
            ok = gitfolder_check(git, git_signature_now(turn ? committer : author, name, email),
                                 "use git's user.name and user.email", error);
        else if (turn)
            ok = gitfolder_check(git, git_signature_dup(committer, *author), "commit it", error);
        else
            ok = error_set(error, STATUS_USAGE,
                           "git has no identity to commit under; set one with\n"
                           "  git config --global user.name 'Your Name'\n"
                           "  git config --global user.email you@example.org");
    }
    return ok;
}
