#include "link/jvm/maven.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "link/jvm/cache.h"
#include "link/jvm/jdk.h"

#define GOAL "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath"
#define LIST "jars"
#define NAME_BYTES "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-+"

enum {
    MOST_LIST_BYTES = 16 << 20,
    MOST_QUOTED_BYTES = 600,
};

struct resolution {
    const struct maven_request *request;
    const struct link_progress *progress;
    bool *is_aar; /* for each artifact */
    size_t shown; /* how much of Maven's output has been looked at */
};

/* A name that this accepts needs no quoting in XML. */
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

static void add_name(struct strbuf *pom, const char *name)
{
    static const char *const tags[] = {"groupId", "artifactId", "version"};
    for (size_t i = 0; i < COUNT_OF(tags) && *name; i++) {
        size_t len = strcspn(name, ":");
        strbuf_addf(pom, "<%s>%.*s</%s>", tags[i], (int)len, name, tags[i]);
        name += len + (name[len] == ':');
    }
}

static bool write_pom(const struct resolution *resolution, const char *folder, struct error *error)
{
    const struct maven_request *request = resolution->request;
    CLEANUP(strbuf_free) struct strbuf pom = {0};
    strbuf_add(&pom, "<project><modelVersion>4.0.0</modelVersion>");
    add_name(&pom, "callstar:harness:1");
    strbuf_add(&pom, "<dependencies>\n");
    for (size_t i = 0; i < request->artifacts->len; i++) {
        strbuf_add(&pom, "<dependency>");
        add_name(&pom, request->artifacts->at[i]);
        strbuf_addf(&pom, "<type>%s</type><exclusions>", resolution->is_aar[i] ? "aar" : "jar");
        for (const char *const *name = request->excluded; name && *name; name++) {
            strbuf_add(&pom, "<exclusion>");
            add_name(&pom, *name);
            strbuf_add(&pom, "</exclusion>");
        }
        strbuf_add(&pom, "</exclusions></dependency>\n");
    }
    strbuf_add(&pom, "</dependencies></project>\n");
    AUTO_FREE char *path = paths_join(folder, "pom.xml");
    return file_write(path, pom.at, pom.len, error);
}

/* Names the large downloads, which are the ones that a user waits for. */
static bool show_download(void *context, const struct proc_job *job)
{
    struct resolution *resolution = context;
    AUTO_FREE char *news = NULL;
    for (const char *end; (end = strchr(strbuf_text(&job->out) + resolution->shown, '\n'));) {
        const char *start = job->out.at + resolution->shown;
        AUTO_FREE char *line = xstrndup(start, (size_t)(end - start));
        resolution->shown += strlen(line) + 1;
        if (!news && strstr(line, "Downloading") && strstr(line, "/android-all") &&
            text_ends_with(line, ".jar"))
            news = xasprintf("downloading %s (70 to 200 MB, once)", paths_base(line));
    }
    return resolution->progress->tell(resolution->progress->context, news);
}

/* Where Maven complains of this artifact as a jar or an aar. */
static bool is_blamed(const char *complaint, const char *artifact, const char *type)
{
    const char *version = strrchr(artifact, ':');
    AUTO_FREE char *name =
        xasprintf("%.*s:%s%s", (int)(version - artifact), artifact, type, version);
    return strstr(complaint, name) != NULL;
}

/* A name does not say whether it is a jar or an aar, so what has no jar is tried as an aar. */
static bool turn_to_aars(struct resolution *resolution, const char *complaint)
{
    const StrVec *artifacts = resolution->request->artifacts;
    bool turned = false;
    for (size_t i = 0; i < artifacts->len; i++) {
        if (!resolution->is_aar[i] && is_blamed(complaint, artifacts->at[i], "jar"))
            turned = resolution->is_aar[i] = true;
    }
    return turned;
}

/* The first complaint is about the jar, which is what most users meant. */
static bool explain(const struct resolution *resolution, const char *first, const char *last,
                    struct error *error)
{
    const char *what = resolution->request->what;
    VEC_FOREACH (artifact, resolution->request->artifacts) {
        if (is_blamed(last, *artifact, "aar")) {
            what = *artifact;
            last = is_blamed(first, *artifact, "jar") ? first : last;
            break;
        }
    }
    const char *cause = strstr(last, "Could not");
    cause = cause ? cause : last;
    return error_set(error, STATUS_LINK,
                     "Maven could not fetch %s:\n  %.*s\nCheck the name and the version, and the "
                     "network. Other repositories go into Maven's settings.xml.",
                     what, (int)MIN(strcspn(cause, "\n"), MOST_QUOTED_BYTES), cause);
}

static char *complaint_of(const struct proc_job *job)
{
    const char *complaint = strstr(strbuf_text(&job->out), "[ERROR]");
    return xstrdup(complaint ? complaint : strbuf_text(job->err.len ? &job->err : &job->out));
}

static bool run_maven(struct resolution *resolution, const char *folder, struct error *error)
{
    char *mvn = paths_which("mvn");
    if (!mvn)
        return error_set(error, STATUS_LINK,
                         "fetching %s needs Maven, and there is no mvn on PATH.\n"
                         "On Debian or Ubuntu: apt install maven",
                         resolution->request->what);
    AUTO_FREE char *line = xasprintf("fetching %s with Maven", resolution->request->what);
    char goal[] = GOAL, output[] = "-Dmdep.outputFile=" LIST;
    char *argv[] = {mvn, "-B", goal, output, "-DincludeScope=runtime", NULL};
    CLEANUP(strvec_free) StrVec complaints = {0};
    bool ok = true, done = false;
    while (ok && !done) {
        CLEANUP(proc_job_free)
        struct proc_job job = {
            .spec = {argv, folder, NULL}, .tick = show_download, .context = resolution};
        resolution->shown = 0;
        ok = write_pom(resolution, folder, error) &&
             jdk_run(&job, resolution->progress, complaints.len ? NULL : line, error);
        done = job.exit_code == 0;
        if (ok && !done) {
            strvec_take(&complaints, complaint_of(&job));
            ok = turn_to_aars(resolution, VEC_LAST(&complaints)) ||
                 explain(resolution, complaints.at[0], VEC_LAST(&complaints), error);
        }
    }
    free(mvn);
    return ok;
}

/* The files that Maven listed in a folder. */
static bool read_list(const char *folder, StrVec *files, struct error *error)
{
    AUTO_FREE char *path = paths_join(folder, LIST);
    CLEANUP(strbuf_free) struct strbuf text = {0};
    bool ok = file_read(path, MOST_LIST_BYTES, &text, error);
    for (const char *at = strbuf_text(&text); *at;) {
        size_t len = strcspn(at, ":\n");
        strvec_take(files, xstrndup(at, len));
        at += len + (at[len] != '\0');
    }
    return ok;
}

static bool unpack_aar(const char *aar, const char *into, const struct link_progress *progress,
                       struct error *error)
{
    AUTO_FREE char *jar = jdk_program("jar", JDK_OLDEST, error);
    char *argv[] = {jar, "xf", (char *)aar, "classes.jar", NULL};
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {argv, into, NULL}};
    bool ok = jar && file_make_folder(into, error) && jdk_run(&job, progress, NULL, error);
    if (ok && job.exit_code != 0)
        ok = error_set(error, STATUS_LINK, "cannot unpack %s; delete it, and it is fetched again",
                       aar);
    return ok;
}

static bool make(void *context, const char *folder, struct error *error)
{
    struct resolution *resolution = context;
    CLEANUP(strvec_free) StrVec files = {0};
    bool ok = run_maven(resolution, folder, error) && read_list(folder, &files, error);
    for (size_t i = 0; ok && i < files.len; i++) {
        AUTO_FREE char *into = xasprintf("%s/%zu", folder, i);
        if (text_ends_with(files.at[i], ".aar"))
            ok = unpack_aar(files.at[i], into, resolution->progress, error);
    }
    return ok;
}

static bool holds(void *context, const char *folder)
{
    CLEANUP(strvec_free) StrVec files = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    bool ok = read_list(folder, &files, &ignored);
    (void)context;
    VEC_FOREACH (file, &files)
        ok = ok && file_exists(*file);
    return ok;
}

bool maven_resolve(const struct maven_request *request, const struct link_progress *progress,
                   StrVec *jars, struct error *error)
{
    uint64_t key = hash_text(0, GOAL);
    VEC_FOREACH (artifact, request->artifacts) {
        if (!is_artifact(*artifact))
            return error_set(error, STATUS_USAGE,
                             "`needs %s` names no library: write GROUP:ARTIFACT:VERSION, or the "
                             "path of a jar that exists",
                             *artifact);
        key = hash_text(key, *artifact);
    }
    for (const char *const *name = request->excluded; name && *name; name++)
        key = hash_text(key, *name);

    struct resolution resolution = {request, progress,
                                    xcalloc(request->artifacts->len, sizeof(bool)), 0};
    struct cache_recipe recipe = {"maven", key, make, holds, &resolution};
    AUTO_FREE char *folder = cache_get(&recipe, progress, error);
    CLEANUP(strvec_free) StrVec files = {0};
    bool ok = folder && read_list(folder, &files, error);
    for (size_t i = 0; ok && i < files.len; i++) {
        if (text_ends_with(files.at[i], ".aar"))
            strvec_take(jars, xasprintf("%s/%zu/classes.jar", folder, i));
        else if (text_ends_with(files.at[i], ".jar"))
            strvec_push(jars, files.at[i]);
    }
    free(resolution.is_aar);
    return ok;
}

bool maven_needs(const struct link_spec *spec, const struct link_progress *progress, StrVec *jars,
                 struct error *error)
{
    CLEANUP(strvec_free) StrVec artifacts = {0};
    CLEANUP(strbuf_free) struct strbuf what = {0};
    for (size_t i = 0; spec->needs && i < spec->needs->len; i++) {
        const char *need = spec->needs->at[i];
        AUTO_FREE char *path = paths_join(spec->folder, need);
        if (file_exists(path)) {
            strvec_push(jars, path);
        } else {
            strvec_push(&artifacts, need);
            strbuf_join(&what, ", ", need);
        }
    }
    struct maven_request request = {&artifacts, NULL, strbuf_text(&what)};
    return !artifacts.len || maven_resolve(&request, progress, jars, error);
}
