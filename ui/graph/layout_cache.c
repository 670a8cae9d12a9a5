#include "ui/graph/layout_cache.h"

#include "ui/graph/arrange.h"
#include "ui/term/signals.h"

static void arrange(void *context)
{
    struct layout_cache *cache = context;
    struct layout_request *working = &cache->working;
    if (!arrange_drawing(working->drawing, working->width, working->height, &cache->cancel)) {
        drawing_free(working->drawing);
        working->drawing = NULL;
    }
}

static bool same(const struct layout_request *a, const struct layout_request *b)
{
    return a->chart == b->chart && a->width == b->width && a->height == b->height;
}

static void finish(struct layout_cache *cache)
{
    drawing_free(cache->cancel ? cache->working.drawing : cache->finished.drawing);
    if (!cache->cancel)
        cache->finished = cache->working;
    cache->working = (struct layout_request){0};
}

const struct drawing *layout_cache_drawing(struct layout_cache *cache, const struct chart *chart,
                                           const struct hash_map *marks, int width, int height)
{
    struct layout_request wanted = {chart, width, height, NULL};
    if (cache->job.busy && !same(&cache->working, &wanted))
        cache->cancel = true;
    if (job_collect(&cache->job))
        finish(cache);
    if (!cache->job.busy && !same(&cache->finished, &wanted)) {
        cache->cancel = false;
        cache->working = wanted;
        cache->working.drawing = drawing_new(chart, marks);
        if (cache->working.drawing)
            job_start(&cache->job, arrange, cache, signals_wakeup());
        else
            finish(cache);
    }
    return cache->finished.chart == chart ? cache->finished.drawing : NULL;
}

void layout_cache_forget(struct layout_cache *cache)
{
    cache->cancel = true;
    cache->finished.chart = NULL;
}

void layout_cache_free(struct layout_cache *cache)
{
    cache->cancel = true;
    job_wait(&cache->job);
    drawing_free(cache->working.drawing);
    drawing_free(cache->finished.drawing);
}
