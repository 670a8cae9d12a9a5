#include "scaffold/scaffold.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/sym.h"
#include "base/text.h"
#include "base/words.h"
#include "base/xalloc.h"
#include "link/jvm/android.h"
#include "link/jvm/javac.h"
#include "link/jvm/needs.h"
#include "scaffold/file_set.h"
#include "scaffold/harness_source.h"
#include "scaffold/javap.h"
#include "scaffold/members.h"

#define CONF "purpose.conf"

struct scaffold {
    const struct scaffold_request *request;
    struct link_progress progress;
    const char *kind;
    char *folder;  /* absolute */
    char *harness; /* the name of its Java class */
    StrVec classpath;
    struct harness_source harness_source;
    struct file_set files;
};

static bool stay_silent(void *context, const char *line)
{
    (void)context, (void)line;
    return true;
}

static bool is_android(const struct scaffold *scaffold)
{
    return strcmp(scaffold->kind, "android") == 0;
}

static const char *choose_kind(const struct scaffold_request *request, struct error *error)
{
    static const char *const kinds[] = {"java", "android", "c", "script"};
    const char *class = request->class_name ? request->class_name : "";
    if (!request->kind)
        return kinds[request->sdk || text_starts_with(class, "android")];
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcasecmp(request->kind, kinds[i]) == 0)
            return kinds[i];
    error_put(error, STATUS_USAGE, "--kind is java, android, c or script, and not %s",
              request->kind);
    return NULL;
}

static bool check(const struct scaffold *scaffold, struct error *error)
{
    const struct scaffold_request *request = scaffold->request;
    if ((request->class_name || request->jars.len || request->needs.len) &&
        !members_is_among(scaffold->kind, "java android "))
        return error_set(error, STATUS_USAGE,
                         "--class, --jar and --needs are for the kinds java and android");
    if (request->sdk && !is_android(scaffold))
        return error_set(error, STATUS_USAGE, "--sdk is for the kind android");
    if (request->class_name && !javap_is_name(request->class_name))
        return error_set(error, STATUS_USAGE,
                         "--class takes a class's name, such as java.util.Timer, and not %s",
                         request->class_name);
    VEC_FOREACH (jar, &request->jars) {
        if (!file_exists(*jar))
            return error_set(error, STATUS_USAGE, "--jar: there is no file %s", *jar);
        if (strpbrk(*jar, ":\r\n"))
            return error_set(error, STATUS_USAGE,
                             "--jar: a class path cannot hold a colon or a line break: rename %s",
                             *jar);
    }
    return file_set_has_room(&scaffold->files, CONF, error);
}

/* my-timer gives MyTimerHarness. */
static char *name_harness(const char *folder)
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

/* A jar that the user named from here stays a relative path, so the two can move together. */
static char *seen_from(const char *folder, const char *jar)
{
    if (jar[0] == '/')
        return xstrdup(jar);
    AUTO_FREE char *target = paths_absolute(jar), *from = xasprintf("%s/", folder);
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == target[i]; i++)
        shared = from[i] == '/' ? i + 1 : shared;
    struct strbuf path = {0};
    for (const char *at = from + shared; (at = strchr(at, '/')); at++)
        strbuf_add(&path, "../");
    strbuf_add(&path, target + shared);
    return strbuf_take(&path);
}

static void add_line(struct strbuf *conf, const char *command, const char *word)
{
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_add(&line, command);
    words_append(&line, word);
    strbuf_addf(conf, "%s\n", line.at);
}

/* Completes the purpose.conf, once the folder is there. */
static void add_libraries(const struct scaffold *scaffold, struct strbuf *conf)
{
    const struct scaffold_request *request = scaffold->request;
    if (request->sdk)
        strbuf_addf(conf, "sdk %u\n", request->sdk);
    VEC_FOREACH (artifact, &request->needs)
        add_line(conf, "needs", *artifact);
    AUTO_FREE char *folder = paths_absolute(request->name);
    VEC_FOREACH (jar, &request->jars) {
        AUTO_FREE char *path = seen_from(folder, *jar);
        add_line(conf, "needs", path);
    }
}

static bool find_libraries(struct scaffold *scaffold, struct error *error)
{
    const struct scaffold_request *request = scaffold->request;
    CLEANUP(strvec_free) StrVec all = {0};
    strvec_extend(&all, &request->jars);
    strvec_extend(&all, &request->needs);
    AUTO_FREE char *here = paths_absolute(".");
    struct needs_request needs = {&all, here, is_android(scaffold), NULL};
    return needs_classpath(&needs, &scaffold->progress, &scaffold->classpath, error);
}

static bool read_class(struct scaffold *scaffold, struct error *error)
{
    const struct link_progress *progress = &scaffold->progress;
    const char *class = scaffold->request->class_name;
    if (is_android(scaffold)) {
        char *framework = android_jar(scaffold->request->sdk, progress, error);
        if (!framework)
            return false;
        strvec_take(&scaffold->classpath, framework);
    }
    AUTO_FREE char *line = xasprintf("reading %s", class);
    progress->tell(progress->context, line);
    CLEANUP(javap_free)
    struct javap javap = {.classpath = &scaffold->classpath, .progress = progress};
    return harness_source_write(&scaffold->harness_source, &javap, class, scaffold->harness,
                                is_android(scaffold), error);
}

static bool add_harness_source(struct scaffold *scaffold, struct error *error)
{
    struct harness_source *harness_source = &scaffold->harness_source;
    if (!read_class(scaffold, error))
        return false;
    if (harness_source->mentions_android && !scaffold->request->kind && !is_android(scaffold)) {
        harness_source_free(harness_source);
        *harness_source = (struct harness_source){0};
        scaffold->kind = "android";
        if (!read_class(scaffold, error))
            return false;
    }
    AUTO_FREE char *file = xasprintf("%s.java", scaffold->harness);
    CLEANUP(strbuf_free) struct strbuf conf = {0};
    strbuf_addf(&conf, "# %s\nlink %s %s\ntimeout 500ms\n", scaffold->request->class_name,
                scaffold->kind, file);
    if (harness_source->requests.len) {
        AUTO_FREE char *names = symvec_join(&harness_source->requests, " ");
        strbuf_addf(
            &conf,
            "# Each of these takes a listener, and no automaton can count their callbacks.\n"
            "limit 1 %s\n",
            names);
    }
    if (harness_source->callbacks.len)
        strbuf_add(&conf, "# If the states keep growing, some callin brings a callback each time: "
                          "add `limit 1 CALLIN`.\n");
    file_set_add(&scaffold->files, file, harness_source->java.at);
    file_set_add(&scaffold->files, CONF, conf.at);
    return true;
}

static bool write_files(struct scaffold *scaffold, struct error *error)
{
    struct file_set *files = &scaffold->files;
    if (!file_set_make_folder(files, error))
        return false;
    for (size_t i = 0; i < files->names.len; i++) {
        if (strcmp(files->names.at[i], CONF) != 0)
            continue;
        struct strbuf conf = {0};
        strbuf_add(&conf, files->texts.at[i]);
        add_libraries(scaffold, &conf);
        free(files->texts.at[i]);
        files->texts.at[i] = strbuf_take(&conf);
    }
    return file_set_write(files, error);
}

static bool compile_harness_source(struct scaffold *scaffold, struct error *error)
{
    static const char *const for_java[] = {"core", "jvm", NULL};
    static const char *const for_android[] = {"core", "android", NULL};
    bool android = is_android(scaffold);
    CLEANUP(strvec_free) StrVec framework = {0};
    if (android)
        strvec_push(&framework, VEC_LAST(&scaffold->classpath));
    char *agent =
        javac_agent(android ? for_android : for_java, &framework, &scaffold->progress, error);
    if (!agent)
        return false;
    strvec_take(&scaffold->classpath, agent);
    struct link_spec spec = {.where = CONF, .folder = scaffold->folder};
    strvec_push(&spec.words, scaffold->kind);
    strvec_take(&spec.words, xasprintf("%s.java", scaffold->harness));
    struct javac_harness harness;
    bool ok =
        javac_harness(&spec, &scaffold->classpath, android, &scaffold->progress, &harness, error);
    free(harness.classes);
    free(harness.class_name);
    strvec_free(&spec.words);
    return ok;
}

static void add_names(struct strbuf *advice, const char *label, const SymVec *names)
{
    AUTO_FREE char *list = symvec_join(names, " ");
    strbuf_addf(advice, "  %-10s %s\n", label, names->len ? list : "none found");
}

static void advise(const struct scaffold *scaffold, const char *trouble, struct strbuf *advice)
{
    const struct scaffold_request *request = scaffold->request;
    const struct harness_source *harness_source = &scaffold->harness_source;
    AUTO_FREE char *harness = NULL, *conf = paths_join(request->name, CONF);
    VEC_FOREACH (name, &scaffold->files.names)
        if (!harness && strcmp(*name, CONF) != 0)
            harness = paths_join(request->name, *name);
    strbuf_addf(advice, "Wrote %s and %s.\n", harness, conf);
    if (request->class_name) {
        add_names(advice, "callins:", &harness_source->callins);
        add_names(advice, "callbacks:", &harness_source->callbacks);
    }
    if (harness_source->spares)
        strbuf_addf(advice, "The harness has %zu more callin%s, commented out.\n",
                    harness_source->spares, text_plural(harness_source->spares));
    if (harness_source->incomplete)
        strbuf_addf(advice, "For %zu of them an argument is left to you, under FILL IN.\n",
                    harness_source->incomplete);
    if (trouble)
        strbuf_addf(advice, "\nThe harness needs mending first. %s\n", trouble);
    else if (harness_source->has_gap || (request->class_name && !harness_source->callins.len))
        strbuf_addf(advice, "\nFirst complete what is marked FILL IN in %s.\n", harness);
    else if (request->class_name)
        strbuf_add(advice, "The arguments are guesses: look them over.\n");
    else
        strbuf_add(advice, "It is an example that works: try it, then put in your own calls.\n");

    /* A bare name could be taken for an option, or for a bundled purpose. */
    CLEANUP(strbuf_free) struct strbuf word = {0};
    AUTO_FREE char *path =
        xasprintf("%s%s", strchr("./", request->name[0]) ? "" : "./", request->name);
    words_append(&word, path);
    strbuf_addf(advice,
                "\nNext, watch it being learned, or go straight to a picture:\n"
                "  callstar %s\n  callstar learn %s -o typestate.svg\n",
                word.at, word.at);
}

static bool build(struct scaffold *scaffold, struct strbuf *advice, struct error *error)
{
    const struct scaffold_request *request = scaffold->request;
    if (!check(scaffold, error) || !find_libraries(scaffold, error) ||
        !(request->class_name ? add_harness_source(scaffold, error)
                              : file_set_add_template(&scaffold->files, scaffold->kind,
                                                      scaffold->harness, error)) ||
        !write_files(scaffold, error))
        return false;
    /* A harness with a flaw is still a better start than none. */
    if (request->class_name && !compile_harness_source(scaffold, error) &&
        error->status == STATUS_INTERRUPTED)
        return false;
    advise(scaffold, error->message, advice);
    error_clear(error);
    return true;
}

bool scaffold_write(const struct scaffold_request *request, struct strbuf *advice,
                    struct error *error)
{
    if (!request->name || !*request->name)
        return error_set(error, STATUS_USAGE, "name the new purpose, as in `callstar new Timer`");
    struct scaffold scaffold = {.request = request,
                                .progress = request->progress,
                                .kind = choose_kind(request, error),
                                .files = {.folder = request->name}};
    if (!scaffold.kind)
        return false;
    if (!scaffold.progress.tell)
        scaffold.progress.tell = stay_silent;
    scaffold.folder = paths_absolute(request->name);
    for (size_t len = strlen(scaffold.folder); len > 1 && scaffold.folder[len - 1] == '/';)
        scaffold.folder[--len] = '\0';
    scaffold.harness = name_harness(scaffold.folder);
    bool ok = build(&scaffold, advice, error);
    if (!ok)
        file_set_take_back(&scaffold.files);
    file_set_free(&scaffold.files);
    harness_source_free(&scaffold.harness_source);
    strvec_free(&scaffold.classpath);
    free(scaffold.harness);
    free(scaffold.folder);
    return ok;
}
