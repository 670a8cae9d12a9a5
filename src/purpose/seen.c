#include "purpose/seen.h"

#include <string.h>

#include "base/caps.h"

/* Keys and values are kept to be offered on the screen, which has room for about this many. */
enum {
    MOST_KEYS = 32,
    MOST_VALUES = 12,
};

static void add_value(struct sighting *sighting, const char *key, const char *value)
{
    struct seen_key *found = NULL;
    VEC_FOREACH (known, &sighting->keys)
        if (strcmp(sym_name(known->key), key) == 0)
            found = known;
    if (!found && sighting->keys.len == MOST_KEYS)
        return;
    if (!found) {
        VEC_PUSH(&sighting->keys, (struct seen_key){.key = sym_intern(key)});
        found = &VEC_LAST(&sighting->keys);
    }
    VEC_FOREACH (known, &found->values)
        if (strcmp(sym_name(*known), value) == 0)
            return;
    if (found->values.len == MOST_VALUES || strlen(value) > CAP_NAME_BYTES)
        found->more = true;
    else
        VEC_PUSH(&found->values, sym_intern(value));
}

static void add_keys(struct sighting *sighting, const char *detail)
{
    if (!*detail || (*detail == '@' && !strchr(detail, ' ')))
        return;
    CLEANUP(strvec_free) StrVec keys = {0}, values = {0};
    run_pairs(detail, &keys, &values);
    for (size_t i = 0; i < keys.len; i++)
        add_value(sighting, keys.at[i], values.at[i]);
}

static struct sighting *add_sighting(struct seen *seen, Sym name, bool is_callback,
                                     const char *detail)
{
    uint32_t place = hash_get(&seen->places, hash_pair(name, is_callback));
    if (!place) {
        VEC_PUSH(&seen->sightings, (struct sighting){.name = name, .is_callback = is_callback});
        place = (uint32_t)seen->sightings.len;
        hash_put(&seen->places, hash_pair(name, is_callback), place);
    }
    struct sighting *sighting = &seen->sightings.at[place - 1];
    sighting->count++;
    add_keys(sighting, detail);
    return sighting;
}

static void add_listed_callbacks(struct seen *seen, const char *detail, const char *key)
{
    if (!run_count_key(detail, key))
        return;
    AUTO_VEC SymVec names = {0};
    CLEANUP(strvec_free) StrVec details = {0};
    run_listed_callbacks(detail, key, &names, &details);
    for (size_t i = 0; i < names.len; i++)
        add_sighting(seen, names.at[i], true, details.at[i])->inline_count +=
            strcmp(key, RUN_KEY_INLINE) == 0;
}

void seen_add(struct seen *seen, const struct run *run)
{
    for (size_t i = 0; i < run->len; i++) {
        const struct step *step = &run->steps[i];
        const char *detail = run_detail(run, i);
        if (step->input != SYM_WAIT) {
            if (step->answer != SYM_ERR)
                run_ends(detail, &add_sighting(seen, step->input, false, detail)->ends);
            add_listed_callbacks(seen, detail, RUN_KEY_BEFORE);
            add_listed_callbacks(seen, detail, RUN_KEY_INLINE);
        } else if (step->answer != SYM_ERR && step->answer != SYM_QUIET &&
                   !run_count_key(detail, RUN_KEY_INLINE) &&
                   !run_count_key(detail, RUN_KEY_BEFORE)) {
            add_sighting(seen, step->answer, true, detail);
            seen->slowest_ms = MAX(seen->slowest_ms, step->ms);
        }
    }
}

const struct sighting *seen_find(const struct seen *seen, Sym name, bool is_callback)
{
    uint32_t place = hash_get(&seen->places, hash_pair(name, is_callback));
    return place ? &seen->sightings.at[place - 1] : NULL;
}

void seen_free(struct seen *seen)
{
    VEC_FOREACH (sighting, &seen->sightings) {
        VEC_FOREACH (key, &sighting->keys)
            VEC_FREE(&key->values);
        VEC_FREE(&sighting->keys);
        VEC_FREE(&sighting->ends);
    }
    VEC_FREE(&seen->sightings);
    hash_free(&seen->places);
}
