#include "scaffold/first_session.h"

#include <string.h>

#include "base/caps.h"
#include "base/paths.h"
#include "base/textfile.h"
#include "model/resting.h"
#include "model/walk.h"
#include "scaffold/draft.h"
#include "session/scope.h"
#include "session/session.h"

enum {
    MOST_RESTING_STATES = 20, /* of a picture that can still be read */
    BUDGET_MS = 30000,        /* see `run_ms` in struct trial */
    LEAST_RUNS = 1500,        /* for the main calls of a class that is all waiting */
};

struct first_session {
    const struct link_progress *progress;
    struct session *session;
    bool is_interrupted;
};

static void on_event(void *context, enum session_event event, const char *text,
                     const struct progress *progress)
{
    struct first_session *first = context;
    (void)event, (void)text, (void)progress;
    if (!first->progress->tell(first->progress->context, "learning with the best of them")) {
        first->is_interrupted = true;
        session_interrupt(first->session);
    }
}

static struct session_options make_options(const struct trial_result *result)
{
    struct session_options options = session_default_options();
    const struct trial *trial = result->trial;
    size_t run_ms = trial->run_ms + trial->waited_ms / trial->runs / DRAFT_JOBS;
    options.widening =
        (struct widening_options){.runs = MAX(BUDGET_MS / run_ms, (size_t)LEAST_RUNS),
                                  .most_resting_states = MOST_RESTING_STATES,
                                  .main_count = result->main_count,
                                  .is_draft = true};
    VEC_FOREACH (verdict, &result->verdicts)
        if (verdict->chosen)
            VEC_PUSH(&options.widening.ranked, verdict->method);
    options.stored = STORED_UNTOUCHED;
    options.accept = true;
    options.effort_ms = 0; /* which would go by the clock */
    return options;
}

/* The lines after those about the link. The one that leaves callins out is dropped, since a
 * frontend may still choose otherwise. */
static char *read_lines(const char *folder)
{
    CLEANUP(error_clear) struct error ignored = {0};
    AUTO_FREE char *path = paths_join(folder, "purpose.conf");
    AUTO_FREE char *text = textfile_read(path, CAP_PURPOSE_BYTES, &ignored);
    char *rest = text ? strstr(text, "\n\n") : NULL;
    struct strbuf lines = {0};
    while (rest && *rest) {
        const char *line = strsep(&rest, "\n");
        struct scope_line scope;
        if (*line && !(scope_parse(line, &scope) && scope_leaves_out(&scope)))
            strbuf_addf(&lines, "%s\n", line);
    }
    return lines.at;
}

static void keep_result(struct session *session, const struct typestate *learned,
                        struct trial_result *result)
{
    result->resting_states = resting_count(learned);
    AUTO_VEC SymVec callbacks = walk_callbacks(learned);
    VEC_FOREACH (each, &callbacks)
        symvec_add(&result->learned, sym_intern_n(sym_name(*each), strcspn(sym_name(*each), "/")));
    VEC_FOREACH (verdict, &result->verdicts) {
        const char *obstacle = verdict->chosen ? session_left_out(session, verdict->method) : NULL;
        verdict->chosen = verdict->is_learned = verdict->chosen && !obstacle;
        verdict->is_missed |= obstacle && !verdict->observed;
        if (obstacle)
            verdict->reason = sym_format("%s, but %s", sym_name(verdict->reason), obstacle);
    }
}

bool first_session_run(const char *folder, struct trial_result *result, struct error *error)
{
    struct first_session first = {.progress = &result->trial->progress};
    struct session_options options = make_options(result);
    CLEANUP(location_free) struct location location = {0};
    CLEANUP(error_clear) struct error failure = {0};
    if (options.widening.ranked.len && location_find(&location, folder, &failure))
        first.session = session_open(&location, &options, &failure);
    if (first.session) {
        session_listen(first.session, on_event, &first);
        bool is_learned = session_run(first.session, &failure);
        struct snapshot *snapshot = session_snapshot(first.session);
        if (is_learned && snapshot->learned) {
            keep_result(first.session, snapshot->learned, result);
            result->lines = read_lines(folder);
        }
        snapshot_free(snapshot);
    }
    if (failure.message)
        result->failure = sym_intern_n(failure.message, strcspn(failure.message, "\n"));
    session_close(first.session);
    VEC_FREE(&options.widening.ranked);
    return !first.is_interrupted || error_set(error, STATUS_INTERRUPTED, "interrupted");
}
