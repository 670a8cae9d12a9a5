#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/results.h"
#include "model/minimise.h"
#include "model/walk.h"
#include "purpose/location.h"
#include "purpose/purpose.h"
#include "purpose/source.h"
#include "session/repo/repo.h"

enum {
    MOST_TESTS = 100000 /* of a bound check that nobody asked for */
};

static enum status show(const struct snapshot *snapshot, const void *context)
{
    CLEANUP(differences_free)
    struct differences differences = results_differences(context, snapshot->learned);
    struct strbuf text = {0};
    differences_text(&text, &differences);
    console_print(&text);
    return differences.worded.len ? STATUS_DIFFERENT : STATUS_OK;
}

/* The bound that the saved typestate was checked at, or the one that it needs if that fits. */
static uint32_t saved_bound(const struct typestate *saved)
{
    uint32_t bound = saved->guarantee.bound, needed = saved->guarantee.bound_needed;
    if (needed <= bound || (needed <= CAP_BOUND && walk_count_tests(saved, needed) <= MOST_TESTS))
        return MAX(bound, needed);
    console_say("The saved typestate needs bound %u, which takes over %d tests. Its states are "
                "tested by the words that tell them apart; `--bound %u` does the rest.",
                needed, MOST_TESTS, needed);
    return bound;
}

/* 0 for a model, and for a purpose that cannot be read, which the session then explains. */
static uint32_t own_bound(const struct location *location)
{
    AUTO_FREE char *path = paths_join(location->folder, "purpose.conf");
    CLEANUP(strbuf_free) struct strbuf source = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    struct purpose *purpose = NULL;
    if (!location->model && file_read(path, CAP_PURPOSE_BYTES, &source, &ignored))
        purpose = source_parse(&source, path, &ignored);
    uint32_t bound = purpose ? purpose->bound : 0;
    purpose_free(purpose);
    return bound;
}

enum status cli_check(char **words, struct options *options, struct error *error)
{
    CLEANUP(location_free) struct location location = {0};
    struct typestate *saved = NULL;
    if (location_find(&location, words[0], error) && results_check(options, location.model, error))
        saved = repo_typestate(&location, NULL, error);
    if (!saved)
        return results_refuse(options, error);
    struct typestate *minimal = minimise_typestate(saved);
    options->session.stored = STORED_UNTOUCHED;
    struct saved_check check = {.typestate = minimal};
    options->session.saved = &check;
    /* At a lower bound than the saved typestate's, its states could be missed. */
    uint32_t bound = saved_bound(minimal);
    if (bound > own_bound(&location))
        options_keep_bound(options, bound);
    enum status status = batch_learn(&location, options, show, &check, error);
    options->session.saved = NULL;
    strvec_free(&check.vanished);
    typestate_free(minimal);
    typestate_free(saved);
    return status;
}
