#include "ui/charts.h"

#include "format/finding_text.h"
#include "format/overview_words.h"
#include "model/pairs.h"
#include "ui/graph/drawing.h"
#include "ui/term/signals.h"

enum {
    QUICK_STATES = 100 /* folding this many holds up no key */
};

static void match_states(struct charts *charts)
{
    const struct typestate *table = charts->of.hypothesis->typestate;
    const struct typestate *shown = charts->overview.typestate;
    charts->state_of = xcalloc(table->states.len, sizeof *charts->state_of);
    charts->row_of = xcalloc(shown->states.len, sizeof *charts->row_of);
    for (size_t row = 0; row < table->states.len; row++)
        charts->state_of[row] = SCREEN_NO_STATE;
    CLEANUP(pairs_free) struct pairs pairs = {.side = {table, shown}};
    pairs_search(&pairs);
    for (size_t i = pairs.found.len; i--;)
        charts->state_of[pairs.found.at[i].state[0]] = pairs.found.at[i].state[1];
    for (uint32_t row = (uint32_t)table->states.len; row--;)
        if (charts->state_of[row] != SCREEN_NO_STATE)
            charts->row_of[charts->state_of[row]] = row;
}

static void find(struct charts *charts)
{
    charts->findings = finding_text_broken(charts->of.learned);
    VEC_FOREACH (broken, &charts->findings)
        broken->text = sym_format("`%s` is broken.", sym_name(broken->text));
    Findings others = findings_of(charts->of.learned);
    VEC_FOREACH (finding, &others)
        VEC_PUSH(&charts->findings, *finding);
    VEC_FREE(&others);
    charts->races = overview_words_races(&charts->overview);
}

static void make(void *context)
{
    struct charts *charts = context;
    const struct typestate *learned = charts->of.learned;
    /* A hypothesis keeps the table's numbers for names. */
    struct overview_options options = {.full = charts->of.full, .numbered = !learned};
    struct overview *view = &charts->overview;
    *view = overview_of(learned ? learned : charts->of.hypothesis->typestate, &options);
    charts->listed = overview_list(view);
    if (view->folded || view->typestate->states.len <= DRAWING_MOST_STATES)
        charts->drawn = overview_chart(view, RESTING_NO_RACES, SHARE_MOST);
    if (learned && !charts->of.full)
        find(charts);
    match_states(charts);
}

static void free_charts(struct charts *charts)
{
    overview_free(&charts->overview);
    chart_free(&charts->listed);
    chart_free(&charts->drawn);
    findings_free(&charts->findings);
    findings_free(&charts->races);
    free(charts->state_of);
    free(charts->row_of);
    *charts = (struct charts){0};
}

bool charts_same_request(struct charts_request a, struct charts_request b)
{
    return a.hypothesis == b.hypothesis && a.learned == b.learned && a.full == b.full;
}

bool charts_are_quick(struct charts_request request)
{
    return request.full || request.hypothesis->typestate->states.len <= QUICK_STATES;
}

const struct charts *charts_cache_get(struct charts_cache *cache, struct charts_request request)
{
    if (!charts_are_quick(request) && job_collect(&cache->job)) {
        free_charts(&cache->finished);
        cache->finished = cache->working;
        cache->working = (struct charts){0};
    }
    if (charts_same_request(cache->finished.of, request))
        return &cache->finished;
    if (charts_are_quick(request)) {
        free_charts(&cache->finished);
        cache->finished.of = request;
        make(&cache->finished);
        return &cache->finished;
    }
    if (!cache->job.busy) {
        cache->working.of = request;
        job_start(&cache->job, make, &cache->working, signals_wakeup());
    }
    return NULL;
}

void charts_cache_free(struct charts_cache *cache)
{
    job_wait(&cache->job);
    free_charts(&cache->working);
    free_charts(&cache->finished);
}

uint32_t charts_state(const struct charts *charts, uint32_t row)
{
    return row < charts->of.hypothesis->typestate->states.len ? charts->state_of[row]
                                                              : SCREEN_NO_STATE;
}
