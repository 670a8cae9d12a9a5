#include "link/jvm/needs.h"

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"
#include "link/jvm/javac.h"
#include "link/jvm/maven.h"
#include "link/jvm/project.h"
#include "link/jvm/project_files.h"

/* Appends the jars, aars and folders of classes. */
static bool find_files(const struct needs_request *request, const struct link_progress *progress,
                       StrVec *files, struct error *error)
{
    CLEANUP(strvec_free) StrVec artifacts = {0};
    CLEANUP(strbuf_free) struct strbuf what = {0};
    for (size_t i = 0; request->needs && i < request->needs->len; i++) {
        const char *need = request->needs->at[i];
        AUTO_FREE char *path = paths_join(request->folder, need), *real = paths_absolute(path);
        if (!file_exists(path)) {
            strvec_push(&artifacts, need);
            strbuf_join(&what, ", ", need);
        } else if (project_files_tool(real) == PROJECT_NONE) {
            strvec_push(files, path);
        } else if (!project_build(real, progress, files, error)) {
            return false;
        }
    }
    struct maven_request libraries = {.artifacts = &artifacts,
                                      .what = strbuf_text(&what),
                                      .for_android = request->for_android,
                                      .omitted = request->omitted};
    return !artifacts.len || maven_resolve(&libraries, progress, files, error);
}

static bool is_aar(const char *path)
{
    return text_ends_with(path, ".aar") && !file_is_folder(path);
}

static char *unpack(const StrVec *aars, const struct link_progress *progress, struct error *error)
{
    CLEANUP(strvec_free) StrVec argv = {0};
    if (!javac_helper("resolver/aar", "callstar.resolver.Unpack", &argv, progress, error))
        return NULL;
    strvec_extend(&argv, aars);
    struct jdk_tool tool = {&argv, "unpacking the aars", .failure = "cannot unpack a library",
                            .cure = "Build or download the aar again."};
    return cache_run_tool("aar", &tool, ".", progress, error);
}

bool needs_for_app(const struct needs_request *request, const struct link_progress *progress,
                   StrVec *classpath, struct needs_aars *aars, struct error *error)
{
    CLEANUP(strvec_free) StrVec files = {0};
    if (!find_files(request, progress, &files, error))
        return false;
    VEC_FOREACH (file, &files)
        if (is_aar(*file))
            strvec_push(&aars->files, *file);
    if (aars->files.len && !(aars->folder = unpack(&aars->files, progress, error)))
        return false;
    /* No class path can hold an aar, so the jars inside it take its place. */
    size_t number = 0;
    VEC_FOREACH (file, &files) {
        AUTO_FREE char *jars = is_aar(*file) ? xasprintf("%s/%zu", aars->folder, number++) : NULL;
        if (jars)
            file_search_below(jars, (struct file_search){.ending = ".jar"}, classpath);
        else
            strvec_push(classpath, *file);
    }
    return true;
}

void needs_aars_free(struct needs_aars *aars)
{
    strvec_free(&aars->files);
    free(aars->folder);
}

bool needs_classpath(const struct needs_request *request, const struct link_progress *progress,
                     StrVec *classpath, struct error *error)
{
    CLEANUP(needs_aars_free) struct needs_aars aars = {0};
    if (!needs_for_app(request, progress, classpath, &aars, error))
        return false;
    AUTO_FREE char *ids = aars.folder ? paths_join(aars.folder, "R") : NULL;
    if (ids && file_exists(ids))
        strvec_push(classpath, ids);
    return true;
}

uint64_t needs_hash_folder(uint64_t hash, const char *folder)
{
    AUTO_FREE char *real = paths_absolute(folder);
    return project_files_tool(real) == PROJECT_NONE ? cache_hash_below(hash, real, ".class")
                                                    : project_digest(hash, real);
}
