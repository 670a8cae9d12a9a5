#include "session/run_store.h"

#include <inttypes.h>

#include "base/hash.h"
#include "base/paths.h"

static char *journal_folder(const struct location *location)
{
    if (!location->read_only)
        return paths_join(location->folder, ".callstar");
    AUTO_FREE char *name =
        xasprintf("runs/%s-%016" PRIx64, location->name, hash_text(0, location->folder));
    return paths_state(name);
}

static bool store_all(struct run_store *run_store, struct error *error)
{
    for (size_t i = run_store->first; run_store->journal && i < run_store->len; i++) {
        const struct run *run = run_store_at(run_store, i);
        if (!journal_append(run_store->journal, run, error) ||
            (run_store->discarded.at[i] &&
             !journal_set_discarded(run_store->journal, run->id, true, error)))
            return false;
    }
    return true;
}

bool run_store_open(struct run_store *run_store, const struct location *location, bool fresh,
                    struct error *error)
{
    AUTO_FREE char *folder = journal_folder(location);
    struct journal *journal = journal_open(folder, fresh, error);
    if (!journal)
        return false;
    if (run_store->journal)
        journal_close(run_store->journal);
    run_store->journal = journal;
    return store_all(run_store, error);
}

static void keep(void *context, struct run *run, bool discarded)
{
    struct run_store *run_store = context;
    struct run ***chunk = &run_store->chunks[run_store->len / RUN_STORE_CHUNK];
    if (!*chunk)
        *chunk = xcalloc(RUN_STORE_CHUNK, sizeof **chunk);
    (*chunk)[run_store->len++ % RUN_STORE_CHUNK] = run;
    VEC_PUSH(&run_store->discarded, discarded);
    seen_add(&run_store->seen, run);
}

bool run_store_load(struct run_store *run_store, struct error *error)
{
    return !run_store->journal || journal_load(run_store->journal, keep, run_store, error);
}

void run_store_free(struct run_store *run_store)
{
    if (run_store->journal)
        journal_close(run_store->journal);
    for (size_t i = 0; i < run_store->len; i++)
        free(run_store->chunks[i / RUN_STORE_CHUNK][i % RUN_STORE_CHUNK]);
    for (size_t i = 0; i * RUN_STORE_CHUNK < run_store->len; i++)
        free(run_store->chunks[i]);
    VEC_FREE(&run_store->discarded);
    seen_free(&run_store->seen);
}

bool run_store_add(struct run_store *run_store, struct run *run, struct error *error)
{
    run->id = run_store->len ? run_store_at(run_store, run_store->len - 1)->id + 1 : 1;
    keep(run_store, run, false);
    return !run_store->journal || journal_append(run_store->journal, run, error);
}

size_t run_store_find(const struct run_store *run_store, uint32_t id)
{
    size_t low = run_store->first, high = run_store->len;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (run_store_at(run_store, middle)->id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low < run_store->len && run_store_at(run_store, low)->id == id ? low : SIZE_MAX;
}

const struct run *run_store_before(const struct run_store *run_store, const struct run *run)
{
    size_t index = run_store_find(run_store, run->id);
    size_t start = index >= run_store->doubtful ? run_store->doubtful : run_store->first;
    for (; index != SIZE_MAX && index > start; index--)
        if (run_store_at(run_store, index - 1)->harness == run->harness)
            return run_store_at(run_store, index - 1);
    return NULL;
}

bool run_store_discard(struct run_store *run_store, const RunIndices *indices, bool discarded,
                       struct error *error)
{
    VEC_FOREACH (index, indices) {
        if (*index < run_store->first)
            continue;
        if (run_store->journal &&
            !journal_set_discarded(run_store->journal, run_store_at(run_store, *index)->id,
                                   discarded, error))
            return false;
        run_store->discarded.at[*index] = discarded;
    }
    return true;
}

bool run_store_forget(struct run_store *run_store, struct error *error)
{
    run_store->first = run_store->doubtful;
    seen_free(&run_store->seen);
    run_store->seen = (struct seen){0};
    for (size_t i = run_store->first; i < run_store->len; i++)
        seen_add(&run_store->seen, run_store_at(run_store, i));
    return !run_store->journal ||
           (journal_clear(run_store->journal, error) && store_all(run_store, error));
}

char *run_store_note(struct run_store *run_store, const char *key)
{
    return run_store->journal ? journal_note(run_store->journal, key) : NULL;
}

bool run_store_set_note(struct run_store *run_store, const char *key, const char *value,
                        struct error *error)
{
    return !run_store->journal || journal_set_note(run_store->journal, key, value, error);
}
