#include "purpose/location.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "purpose/catalogue.h"

static const char conf_name[] = "purpose.conf";

static bool is_inside(const char *path, const char *folder)
{
    return text_starts_with(path, folder) && path[strlen(folder)] == '/';
}

static bool is_installed(const char *folder)
{
    AUTO_FREE char *data = paths_data("purposes"), *bundled = paths_absolute(data);
    return paths_installed() && is_inside(folder, bundled);
}

static bool has_conf(const char *folder)
{
    AUTO_FREE char *conf = paths_join(folder, conf_name);
    return file_exists(conf);
}

/* A folder under the current one is shown relative to it. */
static char *shortened(const char *folder)
{
    AUTO_FREE char *here = paths_absolute(".");
    return xstrdup(is_inside(folder, here) ? folder + strlen(here) + 1 : folder);
}

/* Takes `shown`. */
static bool at_folder(struct location *location, const char *folder, char *shown)
{
    char *absolute = paths_absolute(folder);
    AUTO_FREE char *conf = paths_join(absolute, conf_name);
    for (size_t len = strlen(shown); len > 1 && shown[len - 1] == '/'; len--)
        shown[len - 1] = '\0';
    *location = (struct location){
        .name = xstrdup(paths_base(absolute)),
        .folder = absolute,
        .shown = shown,
        .read_only = is_installed(absolute) || access(absolute, W_OK) || access(conf, W_OK),
    };
    return true;
}

static bool at_model(struct location *location, const char *path)
{
    const char *base = paths_base(path), *dot = strrchr(base, '.');
    char *parent = paths_parent(path), *folder = paths_absolute(parent);
    *location = (struct location){
        .name = xstrndup(base, dot && dot > base ? (size_t)(dot - base) : SIZE_MAX),
        .folder = folder,
        .shown = parent,
        .model = paths_join(folder, base),
    };
    return true;
}

static bool is_model_name(const char *path)
{
    const char *ending = strrchr(paths_base(path), '.');
    return ending && (strcasecmp(ending, ".dot") == 0 || strcasecmp(ending, ".gv") == 0);
}

static const struct catalogue_entry *find_known(const Catalogue *catalogue, const char *argument,
                                                int (*compare)(const char *, const char *))
{
    VEC_FOREACH (entry, catalogue) {
        AUTO_FREE char *full = paths_join(entry->group, entry->name);
        if (compare(entry->name, argument) == 0 || compare(full, argument) == 0)
            return entry;
    }
    return NULL;
}

static bool refuse_unknown(const Catalogue *catalogue, const char *argument, struct error *error)
{
    if (file_is_folder(argument))
        return error_set(error, STATUS_USAGE,
                         "%s: the folder has no purpose.conf; `callstar new NAME` starts a purpose",
                         argument);
    if (file_exists(argument))
        return error_set(
            error, STATUS_USAGE,
            "%s: this is no purpose; give a folder with a purpose.conf, or a .dot model", argument);
    if (is_model_name(argument))
        return error_set(error, STATUS_USAGE, "%s: there is no such file; check the path",
                         argument);
    struct nearest nearest = {.typo = paths_base(argument)};
    VEC_FOREACH (entry, catalogue)
        text_nearest_offer(&nearest, entry->name);
    if (nearest.best)
        return error_set(error, STATUS_USAGE, "%s: there is no such purpose; did you mean %s?",
                         argument, nearest.best);
    return error_set(error, STATUS_USAGE,
                     "%s: there is no such purpose or folder; `callstar list` shows the known ones",
                     argument);
}

bool location_find(struct location *location, const char *argument, struct error *error)
{
    *location = (struct location){0};
    if (!*argument)
        return error_set(error, STATUS_USAGE, "the purpose's name is empty; see `callstar list`");
    if (has_conf(argument))
        return at_folder(location, argument, xstrdup(argument));
    if (file_exists(argument) && !file_is_folder(argument)) {
        if (is_model_name(argument))
            return at_model(location, argument);
        if (strcmp(paths_base(argument), conf_name) == 0) {
            char *folder = paths_parent(argument);
            return at_folder(location, folder, folder);
        }
    }
    CLEANUP(catalogue_free) Catalogue catalogue = catalogue_list();
    const struct catalogue_entry *entry = find_known(&catalogue, argument, strcmp);
    if (!entry)
        entry = find_known(&catalogue, argument, strcasecmp);
    return entry ? at_folder(location, entry->folder, shortened(entry->folder))
                 : refuse_unknown(&catalogue, argument, error);
}

static bool copy_file(const char *from, const char *to, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    bool ok = file_read(from, CAP_FILE_BYTES, &bytes, error) &&
              file_write(to, bytes.at, bytes.len, error);
    struct stat old, copy;
    if (ok && stat(from, &old) == 0 && (old.st_mode & S_IXUSR) && stat(to, &copy) == 0)
        chmod(to, copy.st_mode | (copy.st_mode & 0444) >> 2);
    return ok;
}

/* A link to a file is copied as that file. One to a folder stays a link, since it may be a loop. */
static bool copy_folder(const char *from, const char *to, struct error *error)
{
    CLEANUP(strvec_free) StrVec names = {0};
    bool ok = file_list(from, &names, error) && file_make_folder(to, error);
    for (size_t i = 0; ok && i < names.len; i++) {
        if (strcmp(names.at[i], ".callstar") == 0 || strcmp(names.at[i], ".git") == 0)
            continue;
        AUTO_FREE char *source = paths_join(from, names.at[i]),
                       *target = paths_join(to, names.at[i]);
        AUTO_FREE char *real = paths_absolute(source);
        struct stat info;
        if (lstat(source, &info) == 0 && S_ISDIR(info.st_mode))
            ok = copy_folder(source, target, error);
        else if (file_is_folder(source))
            ok = symlink(real, target) == 0 ||
                 error_set(error, STATUS_USAGE, "%s: cannot make the link; use another place",
                           target);
        else if (stat(source, &info) == 0 && S_ISREG(info.st_mode))
            ok = copy_file(source, target, error);
    }
    return ok;
}

/* The copy is made under a hidden name and then renamed, so that half of one is never found. */
static bool copy_purpose(const struct location *location, const char *parent, const char *target,
                         struct error *error)
{
    if (file_exists(target))
        return error_set(error, STATUS_USAGE,
                         "%s: there is already a purpose of this name; use that one, or give "
                         "another folder",
                         target);
    if (is_inside(target, location->folder))
        return error_set(error, STATUS_USAGE,
                         "%s: a purpose cannot be copied into itself; give another folder", parent);
    AUTO_FREE char *draft = xasprintf("%s/.%s.%ld.tmp", parent, location->name, (long)getpid());
    bool ok = copy_folder(location->folder, draft, error);
    if (ok && rename(draft, target) != 0)
        ok =
            error_set(error, STATUS_USAGE, "%s: cannot make the folder; use another place", target);
    if (!ok)
        file_remove_tree(draft);
    return ok;
}

bool location_adopt(struct location *location, const char *repository, struct error *error)
{
    if (location->model)
        return error_set(error, STATUS_USAGE,
                         "%s is a model, which has no folder to copy; `callstar new NAME` starts "
                         "a purpose",
                         location->name);
    AUTO_FREE char *given = repository ? xstrdup(repository) : catalogue_own_folder();
    AUTO_FREE char *parent = paths_absolute(given), *target = paths_join(parent, location->name);
    bool ok = file_make_folder(parent, error) && copy_purpose(location, parent, target, error);
    if (ok) {
        location_free(location);
        at_folder(location, target, shortened(target));
    }
    return ok;
}

void location_copy(struct location *to, const struct location *from)
{
    *to = (struct location){
        .name = xstrdup(from->name),
        .folder = xstrdup(from->folder),
        .shown = xstrdup(from->shown),
        .model = from->model ? xstrdup(from->model) : NULL,
        .read_only = from->read_only,
    };
}

void location_free(struct location *location)
{
    free(location->name);
    free(location->folder);
    free(location->shown);
    free(location->model);
    *location = (struct location){0};
}
