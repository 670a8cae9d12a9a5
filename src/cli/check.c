#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/results.h"
#include "format/finding_text.h"
#include "format/prose.h"
#include "model/minimise.h"
#include "model/walk.h"
#include "purpose/location.h"
#include "purpose/purpose.h"
#include "purpose/source.h"
#include "session/repo/repo.h"

enum {
    MOST_TESTS = 100000 /* of a bound check that nobody asked for */
};

struct checking {
    const char *purpose;
    struct saved_check saved; /* it has no typestate where only `expect` lines are checked */
};

static enum status show(const struct snapshot *snapshot, const void *context)
{
    const struct checking *checking = context;
    CLEANUP(differences_free) struct differences differences = {0};
    struct strbuf text = {0};
    finding_text_verdicts(&text, snapshot->learned, checking->purpose);
    if (checking->saved.typestate) {
        differences = results_differences(&checking->saved, snapshot->learned);
        differences_text(&text, &differences);
    } else {
        prose_origin_line(&text, snapshot->learned, NULL);
        strbuf_add(&text, "No typestate is saved, so only the `expect` lines were checked.\n");
    }
    console_print(&text);
    bool fails = differences.worded.len || overview_has_broken(snapshot->learned);
    return fails ? STATUS_DIFFERENT : STATUS_OK;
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

/* The purpose's bound, and whether it has an `expect` line. A model has neither, and nor has a
 * purpose that cannot be read, which the session then explains. */
static uint32_t read_purpose(const struct location *location, bool *expects)
{
    AUTO_FREE char *path = paths_join(location->folder, "purpose.conf");
    CLEANUP(strbuf_free) struct strbuf source = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    struct purpose *purpose = NULL;
    if (!location->model && file_read(path, CAP_PURPOSE_BYTES, &source, &ignored))
        purpose = source_parse(&source, path, &ignored);
    uint32_t bound = purpose ? purpose->bound : 0;
    for (size_t i = 0; purpose && i < purpose->lines.len; i++)
        *expects |= purpose->lines.at[i].verb == VERB_EXPECT;
    purpose_free(purpose);
    return bound;
}

enum status cli_check(char **words, struct options *options, struct error *error)
{
    CLEANUP(location_free) struct location location = {0};
    if (!location_find(&location, words[0], error) ||
        !results_check(options, location.model, error))
        return results_refuse(options, error);
    bool expects = false;
    uint32_t own_bound = read_purpose(&location, &expects);
    struct checking checking = {.purpose = words[0]};
    options->session.stored = STORED_UNTOUCHED;
    AUTO_FREE char *path = paths_join(location.folder, "typestate.dot");
    if (expects && !file_exists(path))
        return batch_learn(&location, options, show, &checking, error);
    struct typestate *saved = repo_typestate(&location, NULL, error);
    if (!saved)
        return results_refuse(options, error);
    struct typestate *minimal = minimise_typestate(saved);
    checking.saved.typestate = minimal;
    options->session.saved = &checking.saved;
    /* At a lower bound than the saved typestate's, its states could be missed. */
    uint32_t bound = saved_bound(minimal);
    if (bound > own_bound)
        options_keep_bound(options, bound);
    enum status status = batch_learn(&location, options, show, &checking, error);
    options->session.saved = NULL;
    strvec_free(&checking.saved.vanished);
    typestate_free(minimal);
    typestate_free(saved);
    return status;
}
