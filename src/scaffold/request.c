#include "scaffold/request.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "link/jvm/project_files.h"

static const char *choose_kind(const struct scaffold_request *request, struct error *error)
{
    static const char *const kinds[] = {"java", "android", "python", "node", "c", "script"};
    const char *class = request->class_name ? request->class_name : "";
    if (!request->kind)
        return kinds[request->sdk || text_starts_with(class, "android")];
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcasecmp(request->kind, kinds[i]) == 0)
            return kinds[i];
    error_put(error, STATUS_USAGE, "--kind is java, android, python, node, c or script, and not %s",
              request->kind);
    return NULL;
}

/* The name of a Node module may also be a path, or have a scope or hyphens. */
static bool is_class_name(const char *name, const char *kind)
{
    const char *marks = strcmp(kind, "node") == 0 ? "._$/@:-" : "._$";
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        if (*at < 0x80 && !isalnum(*at) && !strchr(marks, *at))
            return false;
    return *name && *name != '-';
}

static bool check_path(const char *option, const char *path, struct error *error)
{
    if (!file_exists(path))
        return error_set(error, STATUS_USAGE, "%s: there is no file %s", option, path);
    return !strpbrk(path, ":\r\n") ||
           error_set(error, STATUS_USAGE,
                     "%s: a class path cannot hold a colon or a line break: rename %s", option,
                     path);
}

static bool check_libraries(const struct scaffold_request *request, struct error *error)
{
    VEC_FOREACH (jar, &request->jars)
        if (!check_path("--jar", *jar, error))
            return false;
    if (!request->project)
        return true;
    AUTO_FREE char *project = paths_absolute(request->project);
    if (project_files_tool(project) == PROJECT_NONE)
        return error_set(
            error, STATUS_USAGE,
            "--project takes a folder with a pom.xml or a Gradle build, and %s is none",
            request->project);
    return check_path("--project", request->project, error);
}

static bool check(const struct scaffold_request *request, const char *kind, struct error *error)
{
    bool is_android = strcmp(kind, "android") == 0,
         is_java = is_android || strcmp(kind, "java") == 0;
    if ((request->jars.len || request->needs.len || request->project) && !is_java)
        return error_set(error, STATUS_USAGE,
                         "--jar, --needs and --project are for the kinds java and android");
    if (request->class_name && (strcmp(kind, "c") == 0 || strcmp(kind, "script") == 0))
        return error_set(error, STATUS_USAGE,
                         "--class is for the kinds java, android, python and node");
    if (request->sdk && !is_android)
        return error_set(error, STATUS_USAGE, "--sdk is for the kind android");
    if (request->class_name && !is_class_name(request->class_name, kind))
        return error_set(error, STATUS_USAGE,
                         "--class takes a class's name with its %s, and not %s",
                         is_java ? "package" : "module", request->class_name);
    if (request->from && !request->class_name)
        return error_set(error, STATUS_USAGE, "--from needs --class, to say what the object is");
    if (request->from && (!*request->from || strpbrk(request->from, "\t\r\n")))
        return error_set(error, STATUS_USAGE,
                         "--from takes an expression on one line, without tabs");
    return check_libraries(request, error);
}

const char *request_check(const struct scaffold_request *request, struct error *error)
{
    if (!request->name || !*request->name) {
        error_put(error, STATUS_USAGE, "name the new purpose, as in `callstar new Timer`");
        return NULL;
    }
    const char *kind = choose_kind(request, error);
    return kind && check(request, kind, error) ? kind : NULL;
}

char *request_harness_name(const char *folder)
{
    struct strbuf name = {0};
    bool at_start = true;
    for (const unsigned char *at = (const unsigned char *)paths_base(folder); *at; at++) {
        bool is_kept = *at < 0x80 && (isalpha(*at) || (name.len && isdigit(*at)));
        if (is_kept)
            strbuf_addc(&name, (char)(at_start ? toupper(*at) : *at));
        at_start = !is_kept && *at < 0x80;
    }
    if (!name.len || strcmp(name.at, "Android") == 0)
        strbuf_add(&name, "Own");
    strbuf_add(&name, "Harness");
    return strbuf_take(&name);
}

char *request_seen_from(const char *folder, const char *path)
{
    if (path[0] == '/')
        return xstrdup(path);
    AUTO_FREE char *absolute = paths_absolute(path), *target = xasprintf("%s/", absolute),
                   *from = xasprintf("%s/", folder);
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == target[i]; i++)
        shared = from[i] == '/' ? i + 1 : shared;
    struct strbuf seen = {0};
    for (const char *at = from + shared; (at = strchr(at, '/')); at++)
        strbuf_add(&seen, "../");
    strbuf_add(&seen, seen.len || target[shared] ? target + shared : "./");
    strbuf_truncate(&seen, seen.len - 1);
    return strbuf_take(&seen);
}

void request_needs(const struct scaffold_request *request, const char *folder, StrVec *needs)
{
    VEC_FOREACH (artifact, &request->needs)
        strvec_take(needs, file_exists(*artifact) ? request_seen_from(folder, *artifact)
                                                  : xstrdup(*artifact));
    VEC_FOREACH (jar, &request->jars)
        strvec_take(needs, request_seen_from(folder, *jar));
    if (request->project)
        strvec_take(needs, request_seen_from(folder, request->project));
}
