#include "purpose/catalogue.h"

#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/textfile.h"

static char *describe(const char *conf)
{
    CLEANUP(error_clear) struct error ignored = {0};
    AUTO_FREE char *text = textfile_read(conf, CAP_PURPOSE_BYTES, &ignored);
    const char *found = "";
    for (const char *line = text; line && *line && !*found; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");
        const char *comment = line + strspn(line, "# \t");
        if (*line == '#' && *comment != '\n')
            found = comment;
    }
    size_t len = strcspn(found, "\n");
    while (len && strchr(" \t", found[len - 1]))
        len--;
    return xstrndup(found, len);
}

static StrVec names_in(const char *folder)
{
    StrVec names = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_list(folder, &names, &ignored);
    return names;
}

static void add_group(Catalogue *catalogue, const char *group, const char *parent)
{
    CLEANUP(strvec_free) StrVec names = names_in(parent);
    VEC_FOREACH (name, &names) {
        AUTO_FREE char *folder = paths_join(parent, *name),
                       *conf = paths_join(folder, "purpose.conf");
        AUTO_FREE char *typestate = paths_join(folder, "typestate.dot");
        if (**name != '.' && file_exists(conf)) {
            struct catalogue_entry entry = {xstrdup(*name),         xstrdup(group),
                                            paths_absolute(folder), describe(conf),
                                            file_exists(typestate), false};
            VEC_FOREACH (earlier, catalogue)
                entry.hidden |= strcmp(earlier->name, *name) == 0;
            VEC_PUSH(catalogue, entry);
        }
    }
}

char *catalogue_own_folder(void)
{
    return paths_user_data("repository");
}

Catalogue catalogue_list(void)
{
    Catalogue catalogue = {0};
    AUTO_FREE char *own = catalogue_own_folder(), *bundled = paths_data("purposes");
    add_group(&catalogue, CATALOGUE_OWN_GROUP, own);
    CLEANUP(strvec_free) StrVec groups = names_in(bundled);
    VEC_FOREACH (group, &groups) {
        AUTO_FREE char *folder = paths_join(bundled, *group);
        add_group(&catalogue, *group, folder);
    }
    return catalogue;
}

void catalogue_free(Catalogue *catalogue)
{
    VEC_FOREACH (entry, catalogue) {
        free(entry->name);
        free(entry->group);
        free(entry->folder);
        free(entry->description);
    }
    VEC_FREE(catalogue);
}
