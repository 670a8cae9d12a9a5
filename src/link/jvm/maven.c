#include "link/jvm/maven.h"

#include <string.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "link/jvm/cache.h"
#include "link/jvm/mvn.h"

#define NAME_BYTES "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-+"

/* Raise this when the extension comes to choose other files, so that old lists are not used. */
enum {
    RULES_VERSION = 1
};

/* Maven gives the repositories of its settings only to a project. */
static const char empty_project[] =
    "<project><modelVersion>4.0.0</modelVersion><groupId>callstar</groupId>"
    "<artifactId>harness</artifactId><version>1</version><packaging>pom</packaging></project>\n";

struct resolution {
    const char *what;
    const StrVec *arguments;
    const struct link_progress *progress;
};

static bool is_artifact(const char *name)
{
    for (int part = 0; part < 3; part++) {
        size_t len = strspn(name, NAME_BYTES);
        if (!len || name[len] != (part < 2 ? ':' : '\0'))
            return false;
        name += len + 1;
    }
    return true;
}

static bool make(void *context, const char *folder, struct error *error)
{
    const struct resolution *resolution = context;
    char *mvn = paths_which("mvn");
    if (!mvn)
        return error_set(error, STATUS_LINK,
                         "fetching %s needs Maven, and there is no mvn on PATH.\n"
                         "On Debian or Ubuntu: apt install maven; on macOS: brew install maven",
                         resolution->what);
    CLEANUP(strvec_free) StrVec program = {0};
    strvec_take(&program, mvn);
    AUTO_FREE char *pom = paths_join(folder, "pom.xml");
    AUTO_FREE char *line = xasprintf("fetching %s with Maven", resolution->what);
    struct mvn_call call = {
        .program = &program,
        .arguments = resolution->arguments,
        .folder = folder,
        .into = folder,
        .line = line,
        .failure = "Maven could not fetch",
        .cure = "Check the name and the version, and the network. Mirrors and other repositories "
                "go into Maven's settings.xml.",
    };
    return file_write(pom, empty_project, strlen(empty_project), error) &&
           mvn_run(&call, resolution->progress, error);
}

bool maven_resolve(const struct maven_request *request, const struct link_progress *progress,
                   StrVec *files, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf names = {0};
    VEC_FOREACH (artifact, request->artifacts) {
        if (!is_artifact(*artifact))
            return error_set(error, STATUS_USAGE,
                             "`needs %s` names no library: write GROUP:ARTIFACT:VERSION, or the "
                             "path of a jar, an aar or a folder that exists",
                             *artifact);
        strbuf_join(&names, ",", *artifact);
    }
    CLEANUP(strvec_free) StrVec arguments = {0};
    /* Without -U, Maven remembers for a day that a file was missing. */
    LAUNCH_ADD(&arguments, "-U", "validate",
               request->for_android ? "-Dcallstar.platform=android" : "-Dcallstar.platform=jvm");
    strvec_take(&arguments, xasprintf("-Dcallstar.artifacts=%s", strbuf_text(&names)));
    if (request->excluded)
        strvec_take(&arguments, xasprintf("-Dcallstar.excluded=%s", request->excluded));
    uint64_t key = RULES_VERSION;
    VEC_FOREACH (argument, &arguments)
        key = hash_text(key, *argument);

    struct resolution resolution = {request->what, &arguments, progress};
    struct cache_recipe recipe = {"maven", key, make, &(uint64_t){0}, &resolution};
    AUTO_FREE char *folder = cache_get(&recipe, progress, error);
    if (!folder)
        return false;
    cache_read_list(folder, CACHE_JARS, files);
    if (request->omitted)
        cache_read_list(folder, "omitted", request->omitted);
    return true;
}
