#include "scaffold/scaffold.h"

#include <errno.h>

#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"

#include "link/jvm/needs.h"
#include "scaffold/draft.h"
#include "scaffold/file_set.h"
#include "scaffold/first_session.h"
#include "scaffold/language.h"
#include "scaffold/ranking.h"
#include "scaffold/setup.h"

enum {
    RANKING_MS = 7000 /* which pays for at least 30 situations */
};

struct scaffold {
    const struct scaffold_request *request;
    const char *kind;
    char *harness; /* the name of its Java class */
    char *file;    /* the harness's */
    struct inventory inventory;
    struct link_spec link; /* of the trial, whose folder is gone once that has ended */
    struct trial trial;
    struct trial_result result;
};

static bool is_kind(const struct scaffold *scaffold, const char *kind)
{
    return strcmp(scaffold->kind, kind) == 0;
}

/* The scratch folder is as near to the purpose as can be, so that it finds the same virtual
 * environment and the same node_modules. */
static char *make_scratch_folder(const char *name, struct error *error)
{
    AUTO_FREE char *near = paths_absolute(name);
    while (!file_is_folder(near)) {
        char *parent = paths_parent(near);
        free(near);
        near = parent;
    }
    AUTO_FREE char *folder = paths_join(near, ".callstar-trial-XXXXXX");
    if (mkdtemp(folder))
        return paths_absolute(folder);
    error_put(error, STATUS_USAGE, "cannot make a folder in %s: %s", near, strerror(errno));
    return NULL;
}

/* The helper may ask to be run again, for another kind of link or another language. */
static bool read_class(struct scaffold *scaffold, struct error *error)
{
    const struct scaffold_request *request = scaffold->request;
    struct inventory *inventory = &scaffold->inventory;
    struct class_query query = {.class_name = request->class_name,
                                .from = request->from ? request->from : "",
                                .link = &scaffold->link,
                                .progress = &request->progress};
    for (;; inventory_free(inventory)) {
        strvec_free(&scaffold->link.words);
        LAUNCH_ADD(&scaffold->link.words, scaffold->kind, scaffold->file);
        if (!language_read_class(&query, inventory, error))
            return false;
        if (inventory->wants_android && request->kind)
            return error_set(error, STATUS_USAGE,
                             "%s needs Android's framework: use --kind android",
                             request->class_name);
        if (inventory->wants_android || (inventory->uses_main_dispatcher && !request->kind))
            scaffold->kind = "android";
        if (inventory->wants_kotlin || inventory->wants_java) {
            free(scaffold->file);
            scaffold->file =
                xasprintf("%s.%s", scaffold->harness, inventory->wants_java ? "java" : "kt");
            query.is_java_only = inventory->wants_java;
        } else if (!inventory->wants_android) {
            return true;
        }
    }
}

static bool write_trial_harness(const struct scaffold *scaffold, struct error *error)
{
    const char *folder = scaffold->link.folder;
    AUTO_FREE char *here = request_seen_from(folder, "."),
                   *path = paths_join(folder, scaffold->file);
    struct inventory_cut cut = {.is_for_trial = true, .here = here};
    AUTO_FREE char *text = inventory_render(&scaffold->inventory, &cut);
    return file_write(path, text, strlen(text), error);
}

/* If the class leaves a timer running, the trial begins again under the virtual clock. */
static bool rank_candidates(struct scaffold *scaffold, struct error *error)
{
    struct trial *trial = &scaffold->trial;
    *trial = (struct trial){.inventory = &scaffold->inventory,
                            .link = &scaffold->link,
                            .progress = scaffold->request->progress};
    if (trial_open(trial) && setup_find(trial)) {
        trial->activity = "trying the methods, alone and after one another";
        CLEANUP(effects_free)
        struct effects effects = effects_find(trial, RANKING_MS / trial->run_ms);
        if (!trial->leaves_timer)
            ranking_make(&effects, &scaffold->result);
    }
    trial_close(trial);
    if (trial->failure.status)
        return error_set(error, trial->failure.status, "%s", trial->failure.message);
    if (!trial->leaves_timer)
        return true;
    trial_free(trial);
    scaffold->link.clock = sym_intern("next");
    inventory_add_elapse(&scaffold->inventory);
    return rank_candidates(scaffold, error);
}

static void add_libraries(const struct scaffold_request *request, const char *folder,
                          struct strbuf *conf)
{
    if (request->sdk)
        strbuf_addf(conf, "sdk %u\n", request->sdk);
    CLEANUP(strvec_free) StrVec needs = {0};
    request_needs(request, folder, &needs);
    VEC_FOREACH (need, &needs) {
        CLEANUP(strbuf_free) struct strbuf line = {0};
        strbuf_add(&line, "needs");
        words_append(&line, *need);
        strbuf_addf(conf, "%s\n", line.at);
    }
}

/* Drafts the harness and purpose.conf for the folder of the files. */
static struct draft add_draft(const struct scaffold *scaffold, const char *folder,
                              struct file_set *files)
{
    AUTO_FREE char *here = request_seen_from(folder, ".");
    struct draft draft = draft_make(&scaffold->result, here);
    CLEANUP(strbuf_free) struct strbuf conf = {0};
    strbuf_addf(&conf, "# %s\nlink %s %s\n", scaffold->request->class_name, scaffold->kind,
                scaffold->file);
    add_libraries(scaffold->request, folder, &conf);
    strbuf_add(&conf, draft.lines);
    file_set_add(files, scaffold->file, draft.harness);
    file_set_add(files, FILE_SET_CONF, conf.at);
    return draft;
}

static bool learn_draft(struct scaffold *scaffold, const char *scratch, struct error *error)
{
    AUTO_FREE char *folder = paths_join(scratch, "draft");
    CLEANUP(file_set_free) struct file_set files = {.folder = folder};
    if (!file_set_make_folder(&files, error))
        return false;
    CLEANUP(draft_free) struct draft draft = add_draft(scaffold, folder, &files);
    return file_set_write(&files, error) && first_session_run(folder, &scaffold->result, error);
}

static bool try_class(struct scaffold *scaffold, struct error *error)
{
    AUTO_FREE char *folder = make_scratch_folder(scaffold->request->name, error);
    if (!folder)
        return false;
    CLEANUP(strvec_free) StrVec needs = {0};
    request_needs(scaffold->request, folder, &needs);
    scaffold->link = (struct link_spec){
        .where = "the trial", .folder = folder, .needs = &needs, .sdk = scaffold->request->sdk};
    bool ok = read_class(scaffold, error) && write_trial_harness(scaffold, error) &&
              rank_candidates(scaffold, error) && learn_draft(scaffold, folder, error);
    file_remove_tree(folder);
    return ok;
}

/* A template needs no library, but a mistake in a name should show now. */
static bool fetch_libraries(const struct scaffold *scaffold, struct error *error)
{
    AUTO_FREE char *here = paths_absolute(".");
    CLEANUP(strvec_free) StrVec words = {0}, classpath = {0};
    request_needs(scaffold->request, here, &words);
    struct needs_request needs = {&words, here, is_kind(scaffold, "android"), NULL};
    return needs_classpath(&needs, &scaffold->request->progress, &classpath, error);
}

struct scaffold *scaffold_try(const struct scaffold_request *request, struct error *error)
{
    const char *kind = request_check(request, error);
    if (!kind)
        return NULL;
    struct scaffold *scaffold = xcalloc(1, sizeof *scaffold);
    *scaffold = (struct scaffold){.request = request, .kind = kind};

    AUTO_FREE char *folder = paths_absolute(request->name);
    for (size_t len = strlen(folder); len > 1 && folder[len - 1] == '/';)
        folder[--len] = '\0';
    scaffold->harness = request_harness_name(folder);
    if (is_kind(scaffold, "python") || is_kind(scaffold, "node"))
        scaffold->file = xstrdup(is_kind(scaffold, "node") ? "harness.cjs" : "harness.py");
    else
        scaffold->file = xasprintf("%s.java", scaffold->harness);
    struct file_set files = {.folder = request->name};
    if (file_set_has_room(&files, FILE_SET_CONF, error) &&
        (request->class_name
             ? file_set_has_room(&files, scaffold->file, error) && try_class(scaffold, error)
             : fetch_libraries(scaffold, error)))
        return scaffold;
    scaffold_free(scaffold);
    return NULL;
}

Verdicts *scaffold_verdicts(struct scaffold *scaffold)
{
    return &scaffold->result.verdicts;
}

/* What is missing from the draft goes into the news. */
static bool add_drafted(const struct scaffold *scaffold, const char *folder, struct file_set *files,
                        struct strbuf *news, struct strbuf *report, struct error *error)
{
    CLEANUP(draft_free) struct draft draft = add_draft(scaffold, folder, files);
    if (!draft.has_callins)
        return error_set(error, STATUS_USAGE,
                         "no method of %s is chosen; --from may give a better object\n%s",
                         scaffold->request->class_name, draft.summary);
    strbuf_addf(news, "%s%s", draft.gaps, *draft.gaps ? "\n" : "");
    strbuf_addf(report, "%s\nThe arguments are samples: look them over.\n", draft.summary);
    return true;
}

static bool add_template(const struct scaffold *scaffold, const char *folder,
                         struct file_set *files, struct strbuf *report, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    add_libraries(scaffold->request, folder, &lines);
    strbuf_add(report, "It is an example that works: try it, then put in your own calls.\n");
    return file_set_add_template(files, scaffold->kind, scaffold->harness, strbuf_text(&lines),
                                 error);
}

static void advise(const struct file_set *files, const char *report, struct strbuf *news,
                   struct strbuf *details)
{
    AUTO_FREE char *harness = NULL, *conf = paths_join(files->folder, FILE_SET_CONF);
    VEC_FOREACH (name, &files->names)
        if (!harness && strcmp(*name, FILE_SET_CONF) != 0)
            harness = paths_join(files->folder, *name);
    strbuf_addf(news, "Wrote %s and %s.\n", harness, conf);
    if (!details)
        return;
    /* A bare name could be taken for an option, or for a bundled purpose. */
    CLEANUP(strbuf_free) struct strbuf word = {0};
    AUTO_FREE char *path =
        xasprintf("%s%s", strchr("./", files->folder[0]) ? "" : "./", files->folder);
    words_append(&word, path);
    strbuf_addf(details,
                "%s\nNext, watch it being learned, or go straight to a picture:\n"
                "  callstar %s\n  callstar learn %s -o typestate.svg\n",
                report, word.at, word.at);
}

bool scaffold_write(struct scaffold *scaffold, struct strbuf *news, struct strbuf *details,
                    struct error *error)
{
    CLEANUP(file_set_free) struct file_set files = {.folder = scaffold->request->name};
    CLEANUP(strbuf_free) struct strbuf report = {0};
    /* The folder comes first, since paths from it have to follow its symbolic links. */
    bool ok = file_set_make_folder(&files, error);
    AUTO_FREE char *folder = paths_absolute(files.folder);
    if (scaffold->request->class_name)
        ok = ok && add_drafted(scaffold, folder, &files, news, &report, error);
    else
        ok = ok && add_template(scaffold, folder, &files, &report, error);
    ok = ok && file_set_write(&files, error);
    if (ok)
        advise(&files, report.at, news, details);
    else
        file_set_take_back(&files);
    return ok;
}

void scaffold_free(struct scaffold *scaffold)
{
    if (!scaffold)
        return;
    ranking_free(&scaffold->result);
    trial_free(&scaffold->trial);
    strvec_free(&scaffold->link.words);
    inventory_free(&scaffold->inventory);
    free(scaffold->harness);
    free(scaffold->file);
    free(scaffold);
}
