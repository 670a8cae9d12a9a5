#include "link/jvm/project_files.h"

#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/file_search.h"

static bool has(const char *folder, const char *name)
{
    AUTO_FREE char *path = paths_join(folder, name);
    return file_exists(path);
}

static bool has_gradle_settings(const char *folder)
{
    return has(folder, "settings.gradle") || has(folder, "settings.gradle.kts");
}

enum project_tool project_files_tool(const char *folder)
{
    if (has(folder, "pom.xml"))
        return PROJECT_MAVEN;
    if (has(folder, "build.gradle") || has(folder, "build.gradle.kts") ||
        has_gradle_settings(folder))
        return PROJECT_GRADLE;
    return PROJECT_NONE;
}

/* Whether the POM in `above` names `folder`, which is below it, as a module. */
static bool lists_module(const char *above, const char *folder)
{
    static const char *const endings[] = {"", "/", "/pom.xml"};
    AUTO_FREE char *pom = file_search_read(above, "pom.xml");
    const char *name = folder + strlen(above) + 1;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        AUTO_FREE char *plain = xasprintf(">%s%s</module>", name, endings[i]);
        AUTO_FREE char *dotted = xasprintf(">./%s", plain + 1);
        if (strstr(pom, plain) || strstr(pom, dotted))
            return true;
    }
    return false;
}

char *project_files_root(const char *folder)
{
    bool is_maven = project_files_tool(folder) == PROJECT_MAVEN;
    AUTO_FREE char *above = xstrdup(folder);
    char *root = xstrdup(folder);
    for (char *slash; (slash = strrchr(above, '/')) && slash != above;) {
        if (!is_maven && has_gradle_settings(root))
            break;
        *slash = '\0';
        if (is_maven ? lists_module(above, root) : has_gradle_settings(above))
            root[strlen(above)] = '\0';
    }
    return root;
}

static bool is_skipped(const char *folder)
{
    const char *name = paths_base(folder);
    if (name[0] == '.')
        return strcmp(name, ".mvn") != 0;
    if (strcmp(name, "node_modules") == 0 || text_ends_with(folder, "/src/test") ||
        has(folder, "purpose.conf"))
        return true;
    /* A package may have one of these names too. */
    AUTO_FREE char *parent = paths_parent(folder);
    return (strcmp(name, "target") == 0 || strcmp(name, "build") == 0) &&
           (project_files_tool(parent) != PROJECT_NONE || has(parent, "src"));
}

static bool is_input(const char *relative)
{
    static const char *const endings[] = {
        "/pom.xml",
        "/maven.config",
        ".gradle",
        ".kts",
        "/gradle.properties",
        "-wrapper.properties",
        ".versions.toml",
        ".lockfile",
        ".java",
        ".kt",
        ".scala",
        ".groovy",
    };
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (text_ends_with(relative, endings[i]))
            return true;
    return strstr(relative, "/src/") != NULL;
}

void project_files_inputs(const char *root, StrVec *files)
{
    CLEANUP(strvec_free) StrVec all = {0};
    file_search_below(root, (struct file_search){.ending = "", .skips = is_skipped}, &all);
    VEC_FOREACH (path, &all)
        if (is_input(*path + strlen(root)))
            strvec_push(files, *path);
}
