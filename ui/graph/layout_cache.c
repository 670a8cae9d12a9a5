#include "ui/graph/layout_cache.h"

#include "ui/graph/arrange.h"
#include "ui/term/signals.h"

static void arrange(void *context)
{
    struct layout_cache *layout_cache = context;
    struct layout_request *working = &layout_cache->working;
    if (!arrange_drawing(working->drawing, working->width, working->height,
                         &layout_cache->cancel)) {
        drawing_free(working->drawing);
        working->drawing = NULL;
    }
}

static bool same(const struct layout_request *a, const struct layout_request *b)
{
    return a->typestate == b->typestate && a->width == b->width && a->height == b->height;
}

static void finish(struct layout_cache *layout_cache)
{
    drawing_free(layout_cache->cancel ? layout_cache->working.drawing
                                      : layout_cache->finished.drawing);
    if (!layout_cache->cancel)
        layout_cache->finished = layout_cache->working;
    layout_cache->working = (struct layout_request){0};
}

const struct drawing *layout_cache_drawing(struct layout_cache *layout_cache,
                                           const struct typestate *typestate,
                                           const struct marks *fresh, int width, int height)
{
    struct layout_request wanted = {typestate, width, height, NULL};
    if (layout_cache->job.busy && !same(&layout_cache->working, &wanted))
        layout_cache->cancel = true;
    if (job_collect(&layout_cache->job))
        finish(layout_cache);
    if (!layout_cache->job.busy && !same(&layout_cache->finished, &wanted)) {
        layout_cache->cancel = false;
        layout_cache->working = wanted;
        layout_cache->working.drawing = drawing_new(typestate, fresh);
        if (layout_cache->working.drawing)
            job_start(&layout_cache->job, arrange, layout_cache, signals_wakeup());
        else
            finish(layout_cache);
    }
    return layout_cache->finished.typestate == typestate ? layout_cache->finished.drawing : NULL;
}

void layout_cache_forget(struct layout_cache *layout_cache)
{
    layout_cache->cancel = true;
    layout_cache->finished.width = 0;
}

void layout_cache_free(struct layout_cache *layout_cache)
{
    layout_cache->cancel = true;
    job_wait(&layout_cache->job);
    drawing_free(layout_cache->working.drawing);
    drawing_free(layout_cache->finished.drawing);
    layout_cache->working = layout_cache->finished = (struct layout_request){0};
}
