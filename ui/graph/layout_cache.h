/* Keeps one drawing, and arranges the next in the background. */
#ifndef CALLSTAR_UI_GRAPH_LAYOUT_CACHE_H
#define CALLSTAR_UI_GRAPH_LAYOUT_CACHE_H

#include <stdatomic.h>

#include "base/job.h"
#include "ui/graph/drawing.h"

struct layout_request {
    const struct chart *chart;
    int width, height;
    struct drawing *drawing; /* NULL if there can be none */
};

/* A zeroed cache is empty. */
struct layout_cache {
    struct layout_request finished, working;
    struct job job;
    atomic_bool cancel;
};

/* Asks for a drawing; charts are told apart by their address. Returns the best that there is so
 * far, which may be one for another size, or NULL. `job.busy` says that a better one is coming. */
const struct drawing *layout_cache_drawing(struct layout_cache *cache, const struct chart *chart,
                                           const struct hash_map *marks, int width, int height);

/* For when the marks have changed, or another chart may have come to the same address. */
void layout_cache_forget(struct layout_cache *cache);
void layout_cache_free(struct layout_cache *cache);

#endif
