#include "link/jvm/needs.h"

#include "base/file.h"
#include "base/paths.h"
#include "link/jvm/aar.h"
#include "link/jvm/cache.h"
#include "link/jvm/maven.h"
#include "link/jvm/project.h"
#include "link/jvm/project_files.h"

bool needs_files(const struct needs_request *request, const struct link_progress *progress,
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

bool needs_classpath(const struct needs_request *request, const struct link_progress *progress,
                     StrVec *classpath, struct error *error)
{
    CLEANUP(strvec_free) StrVec files = {0};
    CLEANUP(aar_set_free) struct aar_set aars = {0};
    if (!needs_files(request, progress, &files, error) ||
        !aar_unpack(&files, progress, classpath, &aars, error))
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
