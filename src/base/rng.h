/* Seeded random numbers (SplitMix64): the same seed gives the same numbers everywhere. */
#ifndef CALLSTAR_BASE_RNG_H
#define CALLSTAR_BASE_RNG_H

#include <stddef.h>
#include <stdint.h>

#include "base/hash.h"

struct rng {
    uint64_t state; /* start it with the seed */
};

static inline uint64_t rng_next(struct rng *rng)
{
    return hash_mix(rng->state += 0x9e3779b97f4a7c15U);
}

/* A number from 0 to bound - 1. */
static inline size_t rng_below(struct rng *rng, size_t bound)
{
    return bound ? (size_t)(rng_next(rng) % bound) : 0;
}

#endif
