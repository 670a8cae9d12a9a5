#include "ui/outline.h"

#include <string.h>

#include "format/overview_words.h"
#include "format/prose.h"
#include "ui/term/signals.h"

enum {
    QUICK_STATES = 100
};

/* Where the edge with this label leads. Minimising has dropped the waits that change nothing. */
static uint32_t target_of(const struct typestate *typestate, uint32_t from, const struct edge *like)
{
    VEC_FOREACH (edge, &typestate->states.at[from].edges)
        if (edge_same_label(edge, like))
            return edge->to;
    return like->kind == EDGE_WAIT ? from : OUTLINE_NO_STATE;
}

/* Walks through the hypothesis and the outlined typestate side by side. */
static void match_states(struct outline *outline)
{
    const struct typestate *table = outline->hypothesis->typestate;
    const struct typestate *shown = outline->overview.typestate;
    outline->state_of = xcalloc(table->states.len, sizeof *outline->state_of);
    outline->row_of = xcalloc(shown->states.len, sizeof *outline->row_of);
    for (size_t row = 1; row < table->states.len; row++)
        outline->state_of[row] = OUTLINE_NO_STATE;
    VEC(uint32_t) reached = {0};
    VEC_PUSH(&reached, 0);
    for (size_t i = 0; i < reached.len; i++) {
        VEC_FOREACH (edge, &table->states.at[reached.at[i]].edges) {
            uint32_t *state = &outline->state_of[edge->to];
            if (*state != OUTLINE_NO_STATE)
                continue;
            *state = target_of(shown, outline->state_of[reached.at[i]], edge);
            if (*state != OUTLINE_NO_STATE)
                VEC_PUSH(&reached, edge->to);
        }
    }
    VEC_FREE(&reached);
    for (uint32_t row = (uint32_t)table->states.len; row--;)
        if (outline->state_of[row] != OUTLINE_NO_STATE)
            outline->row_of[outline->state_of[row]] = row;
}

/* What follows the input in the move's label becomes the edge's result, so that it is drawn. */
static struct edge edge_of_move(const struct resting_move *move, uint32_t to)
{
    struct edge edge = {move->edge.kind, move->edge.symbol, .to = to};
    const char *rest = sym_name(overview_words_label(move)) + strlen(sym_name(prose_label(&edge)));
    edge.result = *rest ? sym_intern(rest + 1) : SYM_NONE;
    return edge;
}

static void fold(struct outline *outline)
{
    const struct overview *view = &outline->overview;
    SymVec staying = overview_words_staying(&view->chart.groups.at[0].moves, MOVE_ALLOWED);
    AUTO_FREE char *list = symvec_join(&staying, ", ");
    outline->staying = staying.len ? sym_intern(list) : SYM_NONE;
    outline->resting = typestate_copy(view->typestate);
    VEC_FOREACH (state, &outline->resting->states)
        state->edges.len = 0;
    VEC_FOREACH (from, &view->resting) {
        VEC_FOREACH (move, &from->moves) {
            bool stays = move->edge.to == MOVE_STAYS;
            if (move->kind != MOVE_ALLOWED ||
                (stays && symvec_find(&staying, overview_words_label(move)) >= 0))
                continue;
            uint32_t to = stays ? from->state : view->resting.at[move->edge.to].state;
            typestate_add_edge(outline->resting, from->state, edge_of_move(move, to));
        }
    }
    VEC_FREE(&staying);
    outline->folded = outline_entries_folded(view);
    if (outline->learned)
        outline->unfolded = outline_entries_unfolded(view->typestate);
}

/* A hypothesis keeps the table's numbers for names. */
static struct overview overview_of_hypothesis(const struct typestate *typestate)
{
    struct typestate *numbered = typestate_copy(typestate);
    for (uint32_t state = 0; state < numbered->states.len; state++)
        numbered->states.at[state].name = typestate_state_name(numbered, state);
    struct overview view = overview_of(numbered, NULL);
    view.whole = typestate;
    typestate_free(numbered);
    return view;
}

static void make(void *context)
{
    struct outline *outline = context;
    struct overview view = outline->learned
                               ? overview_of(outline->learned, NULL)
                               : overview_of_hypothesis(outline->hypothesis->typestate);
    if (!view.folded && outline->learned)
        view.races = races_of(outline->learned);
    outline->overview = view;
    match_states(outline);
    if (view.folded)
        fold(outline);
}

static void free_outline(struct outline *outline)
{
    if (outline->hypothesis)
        overview_free(&outline->overview);
    if (outline->resting)
        typestate_free(outline->resting);
    VEC_FREE(&outline->folded);
    VEC_FREE(&outline->unfolded);
    free(outline->state_of);
    free(outline->row_of);
    *outline = (struct outline){0};
}

bool outline_is_quick(const struct hypothesis_view *hypothesis)
{
    return hypothesis->typestate->states.len <= QUICK_STATES;
}

const struct outline *outline_cache_get(struct outline_cache *cache,
                                        const struct hypothesis_view *hypothesis,
                                        const struct typestate *learned)
{
    if (job_collect(&cache->job)) {
        free_outline(&cache->finished);
        cache->finished = cache->working;
        cache->working = (struct outline){0};
    }
    if (cache->finished.hypothesis == hypothesis && cache->finished.learned == learned)
        return &cache->finished;
    if (outline_is_quick(hypothesis)) {
        free_outline(&cache->finished);
        cache->finished = (struct outline){hypothesis, .learned = learned};
        make(&cache->finished);
        return &cache->finished;
    }
    if (!cache->job.busy) {
        cache->working = (struct outline){hypothesis, .learned = learned};
        job_start(&cache->job, make, &cache->working, signals_wakeup());
    }
    return NULL;
}

void outline_cache_free(struct outline_cache *cache)
{
    job_wait(&cache->job);
    free_outline(&cache->working);
    free_outline(&cache->finished);
}

uint32_t outline_state(const struct outline *outline, uint32_t row)
{
    return row < outline->hypothesis->typestate->states.len ? outline->state_of[row]
                                                            : OUTLINE_NO_STATE;
}
