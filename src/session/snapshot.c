#include "session/snapshot.h"

Refinements refinements_copy(const Refinements *refinements)
{
    Refinements copy = {0};
    VEC_FOREACH (it, refinements)
        VEC_PUSH(&copy, (struct refinement){xstrdup(it->line), it->why ? xstrdup(it->why) : NULL,
                                            it->removed});
    return copy;
}

void refinements_free(Refinements *refinements)
{
    VEC_FOREACH (refinement, refinements) {
        free(refinement->line);
        free(refinement->why);
    }
    VEC_FREE(refinements);
}

void snapshot_free_symbols(struct snapshot *snapshot)
{
    VEC_FOREACH (symbol, &snapshot->symbols) {
        VEC_FOREACH (key, &symbol->keys)
            VEC_FREE(&key->values);
        VEC_FREE(&symbol->keys);
        VEC_FREE(&symbol->variants);
    }
    VEC_FREE(&snapshot->symbols);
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
    snapshot_free_symbols(snapshot);
    strvec_free(&snapshot->output);
    VEC_FOREACH (reply, &snapshot->replies)
        free(reply->text);
    VEC_FREE(&snapshot->replies);
    refinements_free(&snapshot->refinements);
    strvec_free(&snapshot->remarks);
    free(snapshot);
}
