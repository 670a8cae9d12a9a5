#include "session/publish.h"
#include "session/fingerprint.h"
#include "session/symbols.h"

static void add_row(struct table_view *view, struct table *table, uint32_t row, const Sym *labels)
{
    const struct row *it = &table->rows.at[row];
    Sym *cells = view->cells + view->rows.len * table->columns.len;
    bool filled = it->cells.len == table->columns.len;
    for (size_t column = 0; column < table->columns.len; column++)
        cells[column] = table_cell(table, row, column);
    uint32_t state = it->state;
    if (!it->is_state)
        state = filled ? table_match(table, row) : TABLE_NONE;
    struct row_view row_view = {row, it->origin.parent, row ? labels[it->origin.letter] : SYM_NONE,
                                (int32_t)state};
    if (state == TABLE_NONE)
        row_view.state = filled ? ROW_UNCLOSED : ROW_UNFILLED;
    VEC_PUSH(&view->rows, row_view);
}

static void copy_table(struct table_view *view, struct table *table)
{
    Sym *labels = xcalloc(table->letters->len, sizeof *labels);
    for (size_t letter = 0; letter < table->letters->len; letter++)
        labels[letter] = letters_label(table->letters, (Letter)letter);
    VEC_FOREACH (column, &table->columns)
        VEC_PUSH(&view->columns, letters_labels(table->letters, column->at, column->len));
    view->cells = xcalloc(table->rows.len * table->columns.len, sizeof(Sym));
    /* The empty word is shown as a state from the start. */
    view->states = MAX(table->states.len, 1);
    add_row(view, table, 0, labels);
    view->rows.at[0].state = 0;
    for (size_t state = 1; state < table->states.len; state++)
        add_row(view, table, table->states.at[state], labels);
    for (uint32_t row = 1; row < table->rows.len; row++)
        if (!table->rows.at[row].is_state)
            add_row(view, table, row, labels);
    free(labels);
}

static char *copy_text(const char *text)
{
    return text ? xstrdup(text) : NULL;
}

static enum result result_of(const struct publisher *publisher)
{
    const struct advice *advice = publisher->resolver->advice;
    if (publisher->conclusion->learned)
        return RESULT_LEARNED;
    static const enum result results[] = {
        [ADVICE_CONFLICT] = RESULT_NONDETERMINISTIC, [ADVICE_CRASHES] = RESULT_NONDETERMINISTIC,
        [ADVICE_COUNTING] = RESULT_NOT_REGULAR,      [ADVICE_GROWTH] = RESULT_LIMIT,
        [ADVICE_HINT] = RESULT_INTERRUPTED,
    };
    if (advice)
        return results[advice->kind];
    if (publisher->tracker->progress.phase != PHASE_FAILED)
        return RESULT_INTERRUPTED;
    if (publisher->control->error.status == STATUS_NONDETERMINISTIC)
        return RESULT_NONDETERMINISTIC;
    if (publisher->control->error.status == STATUS_LINK)
        return RESULT_LINK_FAILED;
    return publisher->control->error.status == STATUS_LIMIT ? RESULT_LIMIT : RESULT_BAD_INPUT;
}

static struct report report_of(const struct publisher *publisher)
{
    struct run_counts counts = runner_counts(publisher->runner);
    const struct typestate *learned = publisher->conclusion->learned;
    return (struct report){
        .result = result_of(publisher),
        .states = learned ? learned->states.len : publisher->events->states,
        .queries = counts.queries,
        .runs = counts.runs,
        .steps = counts.steps,
        .timeouts = counts.timeouts,
        .equivalence_queries = publisher->events->equivalence_queries,
        .reused = publisher->resume->reused,
        .outvoted = publisher->workspace->projection.outvotes.len,
        .probes = counts.probes,
        .crashes = counts.crashes,
        .restarts = counts.restarts,
        .bound = learned ? learned->guarantee.bound : publisher->workspace->purpose->bound,
        .bound_needed = learned ? learned->guarantee.bound_needed : 0,
        .timeout_ms = publisher->workspace->purpose->timeout_ms,
        .slowest_callback_ms = publisher->workspace->run_store.seen.slowest_ms,
        .seconds = progress_seconds(publisher->tracker),
        .advice = publisher->resolver->advice,
        .hint = growth_watch_hint(publisher->growth),
        .learned = learned,
    };
}

void publish_snapshot(const struct publisher *publisher)
{
    enum phase phase = publisher->tracker->progress.phase;
    struct snapshot *snapshot = xmalloc(sizeof *snapshot);
    *snapshot = (struct snapshot){
        .system = copy_text(publisher->workspace->signature.system),
        .harness_file = fingerprint_harness_file(publisher->workspace),
        .progress = publisher->tracker->progress,
        .paused = phase != PHASE_LEARNED &&
                  (publisher->control->paused || phase_is_idle(publisher->tracker->progress.phase)),
        .report = report_of(publisher),
        .narration = xstrdup(publisher->tracker->narration ? publisher->tracker->narration : ""),
        .failure = copy_text(phase == PHASE_FAILED ? publisher->control->error.message : NULL),
        .epoch = publisher->events->epoch,
        .has_inline = publisher->workspace->purpose->has_inline,
        .reenters = publisher->workspace->purpose->reenters,
        .limits_overlap = publisher->workspace->purpose->limits_overlap,
        .overlap = publisher->workspace->purpose->overlap,
        .run_count = publisher->workspace->run_store.len,
        .output_total = publisher->tracker->output_total,
        .learned = publisher->conclusion->learned,
    };
    location_copy(&snapshot->location, &publisher->workspace->location);
    if (publisher->tracker->has_screen && publisher->events->learner)
        copy_table(&snapshot->table, &publisher->events->learner->table);
    VEC_FOREACH (view, &publisher->events->hypotheses)
        VEC_PUSH(&snapshot->hypotheses, *view);
    VEC_FOREACH (view, &publisher->events->counterexamples)
        VEC_PUSH(&snapshot->counterexamples, *view);
    symbols_describe(publisher->workspace, snapshot);
    strvec_extend(&snapshot->output, &publisher->tracker->output);
    snapshot->refinements = refinements_copy(&publisher->workspace->refinements);
    if (publisher->conclusion->learned)
        strvec_extend(&snapshot->remarks, &publisher->conclusion->remarks);
    if (publisher->amend)
        publisher->amend(publisher->amend_context, snapshot);
    mailbox_publish(&publisher->control->mailbox, snapshot);
}

void publish_progress(void *context)
{
    const struct publisher *publisher = context;
    const struct pool *pool = publisher->runner->connection->pool;
    uint64_t states = publisher->events->learner && !publisher->conclusion->learned
                          ? publisher->events->learner->table.states.len
                          : report_of(publisher).states;
    progress_announce(publisher->tracker, states, publisher->runner->counts.runs,
                      pool ? pool_stats(pool).harnesses : 0);
    if (publisher->tracker->has_screen)
        publish_snapshot(publisher);
}
