#include "session/publish.h"

#include "session/fingerprint.h"
#include "session/progress.h"
#include "session/purpose_edit.h"
#include "session/symbols.h"

static void add_row(struct table_view *view, struct table *table, uint32_t row, const Sym *labels)
{
    const struct row *it = &table->rows.at[row];
    Sym *cells = view->cells + view->rows.len * table->columns.len;
    bool filled = it->cells.len == table->columns.len;
    for (size_t column = 0; column < table->columns.len; column++)
        cells[column] = table_cell(table, row, column);
    uint32_t state = it->is_state ? it->state : filled ? table_match(table, row) : TABLE_NONE;
    VEC_PUSH(&view->rows,
             (struct row_view){row, it->origin.parent, row ? labels[it->origin.letter] : SYM_NONE,
                               state != TABLE_NONE ? (int32_t)state
                               : filled            ? ROW_UNCLOSED
                                                   : ROW_UNFILLED});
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

struct snapshot *publish_snapshot(struct session *session)
{
    enum phase phase = session->progress.phase;
    struct snapshot *snapshot = xmalloc(sizeof *snapshot);
    *snapshot = (struct snapshot){
        .system = copy_text(session->signature.system),
        .harness_file = fingerprint_harness_file(session),
        .progress = session->progress,
        .paused = phase != PHASE_LEARNED && (session->paused || core_rests(session)),
        .report = progress_report(session),
        .narration = xstrdup(session->narration ? session->narration : ""),
        .failure = copy_text(phase == PHASE_FAILED ? session->error.message : NULL),
        .epoch = session->epoch,
        .run_count = session->run_store.len,
        .output_total = session->output_total,
        .learned = session->learned,
    };
    location_copy(&snapshot->location, &session->location);
    if (session->has_screen && session->learner)
        copy_table(&snapshot->table, &session->learner->table);
    VEC_FOREACH (view, &session->hypotheses)
        VEC_PUSH(&snapshot->hypotheses, *view);
    VEC_FOREACH (view, &session->counterexamples)
        VEC_PUSH(&snapshot->counterexamples, *view);
    symbols_describe(session, snapshot);
    strvec_extend(&snapshot->output, &session->output);
    VEC_FOREACH (reply, &session->replies)
        VEC_PUSH(&snapshot->replies, *reply);
    session->replies.len = 0;
    snapshot->refinements = refinements_copy(&session->refinements);
    if (session->learned)
        strvec_extend(&snapshot->remarks, &session->remarks);
    return snapshot;
}

void snapshot_free(struct snapshot *snapshot)
{
    if (!snapshot)
        return;
    location_free(&snapshot->location);
    free(snapshot->system);
    free(snapshot->harness_file);
    free(snapshot->narration);
    free(snapshot->failure);
    VEC_FOREACH (column, &snapshot->table.columns)
        VEC_FREE(column);
    VEC_FREE(&snapshot->table.columns);
    VEC_FREE(&snapshot->table.rows);
    free(snapshot->table.cells);
    VEC_FREE(&snapshot->hypotheses);
    VEC_FREE(&snapshot->counterexamples);
    symbols_free(snapshot);
    strvec_free(&snapshot->output);
    VEC_FOREACH (reply, &snapshot->replies)
        free(reply->text);
    VEC_FREE(&snapshot->replies);
    refinements_free(&snapshot->refinements);
    strvec_free(&snapshot->remarks);
    free(snapshot);
}
