#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/results.h"
#include "format/typestate_text.h"
#include "model/minimise.h"
#include "purpose/location.h"
#include "purpose/purpose.h"
#include "purpose/source.h"
#include "session/repo/repo.h"

static enum status show(const struct snapshot *snapshot, const void *saved)
{
    struct strbuf text = {0};
    bool differ = typestate_text_diff(&text, saved, "the saved typestate", snapshot->learned,
                                      "the live class");
    console_print(&text);
    return differ ? STATUS_DIFFERENT : STATUS_OK;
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
    struct typestate *minimal = minimise_typestate(saved, NULL);
    options->session.stored = STORED_UNTOUCHED;
    /* At a lower bound than the saved typestate's, its states could be missed. */
    if (saved->guarantee.bound > own_bound(&location))
        options_keep_bound(options, saved->guarantee.bound);
    enum status status = batch_learn(&location, options, show, minimal, error);
    typestate_free(minimal);
    typestate_free(saved);
    return status;
}
