/* What a pool is opened with. It is apart from pool.h because the parts of the pool read it. */
#ifndef CALLSTAR_POOL_CONFIG_H
#define CALLSTAR_POOL_CONFIG_H

#include "link/launch.h"

enum {
    POOL_ANY_HARNESS = -1
};

struct pool_config {
    const struct link_spec *links;
    size_t link_count;
    size_t jobs; /* every link gets a harness; those that can start more fill up to this number */
    uint32_t patience_ms;
    struct link_progress progress;
    /* A line of a harness's standard error, or a `log` line. Not cleaned. */
    void (*on_output)(void *context, size_t harness, const char *line);
    /* A sentence for the user about a fault that the pool dealt with. */
    void (*on_fault)(void *context, const char *sentence);
    void *context;
};

#endif
