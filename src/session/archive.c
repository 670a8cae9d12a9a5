#include "session/archive.h"

#include <inttypes.h>

#include "base/hash.h"
#include "base/paths.h"

static char *journal_folder(const struct place *place)
{
    if (!place->read_only)
        return paths_join(place->folder, ".callstar");
    char *name = xasprintf("runs/%s-%016" PRIx64, place->name, hash_text(0, place->folder));
    char *folder = paths_state(name);
    free(name);
    return folder;
}

static bool store_all(struct archive *archive, struct error *error)
{
    for (size_t i = archive->first; archive->journal && i < archive->len; i++) {
        const struct run *run = archive_at(archive, i);
        if (!journal_append(archive->journal, run, error) ||
            (archive->discarded.at[i] &&
             !journal_set_discarded(archive->journal, run->id, true, error)))
            return false;
    }
    return true;
}

bool archive_open(struct archive *archive, const struct place *place, bool fresh,
                  struct error *error)
{
    char *folder = journal_folder(place);
    struct journal *journal = journal_open(folder, fresh, error);
    free(folder);
    if (!journal)
        return false;
    if (archive->journal)
        journal_close(archive->journal);
    archive->journal = journal;
    return store_all(archive, error);
}

static void keep(void *context, struct run *run, bool discarded)
{
    struct archive *archive = context;
    struct run ***chunk = &archive->chunks[archive->len / ARCHIVE_CHUNK];
    if (!*chunk)
        *chunk = xcalloc(ARCHIVE_CHUNK, sizeof **chunk);
    (*chunk)[archive->len++ % ARCHIVE_CHUNK] = run;
    VEC_PUSH(&archive->discarded, discarded);
    seen_add(&archive->seen, run);
}

bool archive_load(struct archive *archive, struct error *error)
{
    return !archive->journal || journal_load(archive->journal, keep, archive, error);
}

void archive_free(struct archive *archive)
{
    if (archive->journal)
        journal_close(archive->journal);
    for (size_t i = 0; i < archive->len; i++)
        free(archive->chunks[i / ARCHIVE_CHUNK][i % ARCHIVE_CHUNK]);
    for (size_t i = 0; i * ARCHIVE_CHUNK < archive->len; i++)
        free(archive->chunks[i]);
    VEC_FREE(&archive->discarded);
    seen_free(&archive->seen);
}

bool archive_add(struct archive *archive, struct run *run, struct error *error)
{
    run->id = archive->len ? archive_at(archive, archive->len - 1)->id + 1 : 1;
    keep(archive, run, false);
    return !archive->journal || journal_append(archive->journal, run, error);
}

size_t archive_find(const struct archive *archive, uint32_t id)
{
    size_t low = archive->first, high = archive->len;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (archive_at(archive, middle)->id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low < archive->len && archive_at(archive, low)->id == id ? low : SIZE_MAX;
}

const struct run *archive_before(const struct archive *archive, const struct run *run)
{
    size_t index = archive_find(archive, run->id);
    size_t start = index >= archive->doubtful ? archive->doubtful : archive->first;
    while (index != SIZE_MAX && index-- > start)
        if (archive_at(archive, index)->harness == run->harness)
            return archive_at(archive, index);
    return NULL;
}

bool archive_discard(struct archive *archive, size_t index, bool discarded, struct error *error)
{
    if (archive->journal &&
        !journal_set_discarded(archive->journal, archive_at(archive, index)->id, discarded, error))
        return false;
    archive->discarded.at[index] = discarded;
    return true;
}

bool archive_forget(struct archive *archive, struct error *error)
{
    archive->first = archive->doubtful;
    seen_free(&archive->seen);
    archive->seen = (struct seen){0};
    for (size_t i = archive->first; i < archive->len; i++)
        seen_add(&archive->seen, archive_at(archive, i));
    return !archive->journal ||
           (journal_clear(archive->journal, error) && store_all(archive, error));
}

char *archive_note(struct archive *archive, const char *key)
{
    return archive->journal ? journal_note(archive->journal, key) : NULL;
}

bool archive_set_note(struct archive *archive, const char *key, const char *value,
                      struct error *error)
{
    return !archive->journal || journal_set_note(archive->journal, key, value, error);
}
