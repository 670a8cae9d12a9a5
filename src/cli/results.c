#include "cli/results.h"

#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "cli/console.h"
#include "format/export.h"
#include "format/json.h"
#include "session/repo/repo.h"

/* Two results must not go to one file, nor one over the model that it comes from. */
static bool claim(StrVec *claimed, const char *path, struct error *error)
{
    if (!path || strncmp(path, "/dev/", strlen("/dev/")) == 0)
        return true;
    char *absolute = paths_absolute(path);
    bool taken = false;
    VEC_FOREACH (other, claimed)
        taken |= strcmp(*other, absolute) == 0;
    strvec_take(claimed, absolute);
    return !taken ||
           error_set(error, STATUS_USAGE,
                     "%s: the command already reads or writes this file; give another name", path);
}

bool results_check(const struct options *options, const char *model, struct error *error)
{
    CLEANUP(strvec_free) StrVec claimed = {0};
    bool ok = claim(&claimed, model, error);
    VEC_FOREACH (path, &options->outputs)
        ok = ok && export_check(*path, error) && claim(&claimed, *path, error);
    const char *const others[] = {options->mealy, options->report};
    for (size_t i = 0; ok && i < COUNT_OF(others); i++)
        ok = !others[i] ||
             (export_check_path(others[i], error) && claim(&claimed, others[i], error));
    return ok;
}

bool results_prepare_save(const struct options *options, struct location *location,
                          struct error *error)
{
    if (!options->save)
        return true;
    if (location->read_only) {
        if (!location_adopt(location, NULL, error))
            return false;
        console_say("%s is read-only, so it was copied to %s.", location->name, location->shown);
    }
    return repo_check_changeable(location, error);
}

/* Prints the failure, if `ok` is false. The first failure decides the status. */
static enum status note(enum status status, bool ok, struct error *error)
{
    if (ok)
        return status;
    status = status == STATUS_OK ? error->status : status;
    console_complain(error);
    return status;
}

static bool is_in_purpose(const char *path)
{
    AUTO_FREE char *folder = paths_parent(path), *conf = paths_join(folder, "purpose.conf");
    return strcmp(paths_base(path), "typestate.dot") == 0 && file_exists(conf);
}

/* `check` and every reader of a purpose rely on its typestate.dot. */
static bool may_write(const struct typestate *typestate, const char *path, struct error *error)
{
    AUTO_FREE char *resolved = paths_absolute(path);
    return !typestate->unchecked || !(is_in_purpose(path) || is_in_purpose(resolved)) ||
           error_set(error, STATUS_USAGE,
                     "%s was not written: an unchecked hypothesis cannot be a purpose's "
                     "typestate; give another name",
                     path);
}

enum status results_export_some(const struct options *options, const struct typestate *typestate,
                                bool pictures)
{
    struct error error = {0};
    enum status status = STATUS_OK;
    if (options->mealy && !pictures)
        status = note(status,
                      may_write(typestate, options->mealy, &error) &&
                          export_mealy(typestate, options->mealy, &error),
                      &error);
    VEC_FOREACH (path, &options->outputs)
        if (export_is_picture(*path) == pictures)
            status = note(status,
                          may_write(typestate, *path, &error) &&
                              export_view(typestate, options->view, *path, &error),
                          &error);
    return status;
}

enum status results_export(const struct options *options, const struct typestate *typestate)
{
    enum status first = results_export_some(options, typestate, false);
    enum status second = results_export_some(options, typestate, true);
    return first == STATUS_OK ? second : first;
}

struct differences results_differences(const struct saved_check *check,
                                       const struct typestate *learned)
{
    struct differences all =
        differences_of(check->typestate, "the saved typestate", learned, "the live class");
    VEC_FOREACH (sentence, &check->vanished) {
        AUTO_FREE char *clean = text_clean(*sentence);
        VEC_PUSH(&all.worded, (struct worded_difference){.text = sym_intern(clean)});
    }
    return all;
}

static bool write_report(const struct options *options, const struct snapshot *snapshot,
                         enum status status, const struct error *cause, struct error *error)
{
    static const enum result results[] = {
        [STATUS_USAGE] = RESULT_BAD_INPUT,
        [STATUS_NONDETERMINISTIC] = RESULT_NONDETERMINISTIC,
        [STATUS_LIMIT] = RESULT_LIMIT,
        [STATUS_LINK] = RESULT_LINK_FAILED,
    };
    struct report report = snapshot ? snapshot->report : (struct report){0};
    if (report.result == RESULT_INTERRUPTED && (size_t)status < COUNT_OF(results))
        report.result = results[status];
    CLEANUP(strbuf_free) struct strbuf text = {0};
    CLEANUP(differences_free) struct differences found = {0};
    bool compares = options->session.saved && report.learned;
    if (compares)
        found = results_differences(options->session.saved, report.learned);
    json_write_report(&text, &report, status == STATUS_OK ? NULL : cause->message,
                      compares ? &found : NULL);
    return file_write(options->report, text.at, text.len, error);
}

static bool save(const struct snapshot *snapshot, struct error *error)
{
    if (!repo_exists(&snapshot->location)) {
        if (!repo_create(&snapshot->location, error))
            return false;
        AUTO_FREE char *folder = repo_proposed_folder(&snapshot->location);
        console_say("There was no git repository, so one was made in %s.", folder);
    }
    AUTO_FREE char *said = repo_save(snapshot, NULL, error);
    if (said)
        console_say("%s", said);
    return said != NULL;
}

enum status results_report(const struct options *options, const struct snapshot *snapshot,
                           enum status status, const struct error *error)
{
    struct error failure = {0};
    if (options->report)
        status = note(status, write_report(options, snapshot, status, error, &failure), &failure);
    return status;
}

enum status results_deliver(const struct options *options, const struct snapshot *snapshot,
                            enum status status)
{
    struct error failure = {0};
    if (options->save)
        status = note(status, save(snapshot, &failure), &failure);
    enum status exported = results_export(options, snapshot->learned);
    return status == STATUS_OK ? exported : status;
}

enum status results_refuse(const struct options *options, const struct error *error)
{
    /* The report's own path may be what was refused: unfit, or one of the command's inputs. */
    CLEANUP(error_clear) struct error ignored = {0};
    CLEANUP(strvec_free) StrVec claimed = {0};
    VEC_FOREACH (argument, &options->arguments)
        strvec_take(&claimed, paths_absolute(*argument));
    if (options->report && claim(&claimed, options->report, &ignored))
        write_report(options, NULL, error->status, error, &ignored);
    return error->status;
}
