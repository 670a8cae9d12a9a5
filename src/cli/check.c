#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/results.h"
#include "format/typestate_text.h"
#include "model/minimise.h"
#include "session/place.h"
#include "session/repo/repo.h"

static enum status show(const struct snapshot *snapshot, const void *saved)
{
    struct strbuf text = {0};
    bool differ = typestate_text_diff(&text, saved, "the saved typestate", snapshot->learned,
                                      "the live class");
    console_print(&text);
    return differ ? STATUS_DIFFERENT : STATUS_OK;
}

enum status cli_check(char **words, struct options *options, struct error *error)
{
    struct place place;
    struct typestate *saved = NULL;
    if (place_find(&place, words[0], error) && results_check(options, place.model, error))
        saved = repo_typestate(&place, NULL, error);
    enum status status;
    if (saved) {
        struct typestate *minimal = minimise_typestate(saved, NULL);
        options->session.stored = STORED_UNTOUCHED;
        /* With less than the saved typestate was learned with, states could be missed. */
        options_keep_bound(options, saved->guarantee.bound);
        status = batch_learn(&place, options, show, minimal, error);
        typestate_free(minimal);
    } else {
        status = results_refuse(options, error);
    }
    typestate_free(saved);
    place_free(&place);
    return status;
}
