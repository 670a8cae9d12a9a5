/* Hashing, and a map from 64-bit keys to small numbers. Not for adversaries. */
#ifndef CALLSTAR_BASE_HASH_H
#define CALLSTAR_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Both continue from `hash`, which is 0 at first. The results are the same in every release. */
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t len);
uint64_t hash_text(uint64_t hash, const char *text);

static inline uint64_t hash_mix(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

static inline uint64_t hash_pair(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

/* A zeroed map is empty. The value 0 means "absent", so it cannot be stored. */
struct hash_map {
    struct hash_slot *slots;
    size_t len, cap;
};

uint32_t hash_get(const struct hash_map *map, uint64_t key);
void hash_put(struct hash_map *map, uint64_t key, uint32_t value);

/* Numbers sequences, from 1: two get the same number only if they are equal. `so_far` is the number
 * of the sequence without `next`, or 0 for the empty one. The map serves nothing else. */
uint32_t hash_number(struct hash_map *map, uint32_t so_far, uint32_t next);

void hash_free(struct hash_map *map);

#endif
