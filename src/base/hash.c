#include "base/hash.h"

#include <stdlib.h>
#include <string.h>

#include "base/xalloc.h"

struct hash_slot {
    uint64_t key;
    uint32_t value;
};

/* FNV-1a. */
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t len)
{
    hash ^= 0xcbf29ce484222325U;
    for (size_t i = 0; i < len; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    return hash;
}

uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, strlen(text) + 1);
}

static struct hash_slot *find(const struct hash_map *map, uint64_t key)
{
    size_t at = hash_mix(key) & (map->cap - 1);
    while (map->slots[at].value && map->slots[at].key != key)
        at = (at + 1) & (map->cap - 1);
    return &map->slots[at];
}

uint32_t hash_get(const struct hash_map *map, uint64_t key)
{
    return map->cap ? find(map, key)->value : 0;
}

static void grow(struct hash_map *map)
{
    struct hash_map old = *map;
    map->cap = old.cap ? old.cap * 2 : 16;
    map->slots = xcalloc(map->cap, sizeof *map->slots);
    for (size_t i = 0; i < old.cap; i++)
        if (old.slots[i].value)
            *find(map, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

void hash_put(struct hash_map *map, uint64_t key, uint32_t value)
{
    if (map->len * 2 >= map->cap)
        grow(map);
    struct hash_slot *slot = find(map, key);
    map->len += !slot->value;
    *slot = (struct hash_slot){key, value};
}

uint32_t hash_number(struct hash_map *map, uint32_t so_far, uint32_t next)
{
    uint32_t number = hash_get(map, hash_pair(so_far, next));
    if (!number) {
        number = (uint32_t)map->len + 1;
        hash_put(map, hash_pair(so_far, next), number);
    }
    return number;
}

void hash_free(struct hash_map *map)
{
    free(map->slots);
    *map = (struct hash_map){0};
}
