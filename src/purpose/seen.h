/* What the runs have shown: which callins succeeded, which callbacks came, and with which keys. */
#ifndef CALLSTAR_PURPOSE_SEEN_H
#define CALLSTAR_PURPOSE_SEEN_H

#include <stdbool.h>
#include <stdint.h>

#include "base/hash.h"
#include "base/sym.h"
#include "model/run.h"

struct seen_key {
    Sym key;
    SymVec values; /* the first few */
    bool more;
};

struct sighting {
    Sym name; /* a callback, or a callin's step */
    bool is_callback;
    uint64_t count;
    uint64_t inline_count; /* how many of those times the callback came inside a callin */
    VEC(struct seen_key) keys;
    SymVec ends; /* the callbacks that the harness has said end this callin's requests */
};

/* A zeroed one is empty. */
struct seen {
    VEC(struct sighting) sightings;
    struct hash_map
        places;          /* by symbol and is_callback: one more than its sighting's index, or 0 */
    uint32_t slowest_ms; /* of the callbacks */
};

void seen_add(struct seen *seen, const struct run *run);
const struct sighting *seen_find(const struct seen *seen, Sym name, bool is_callback);
void seen_free(struct seen *seen);

#endif
