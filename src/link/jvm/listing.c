#include "link/jvm/listing.h"

#include <inttypes.h>
#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "link/jvm/cache.h"
#include "link/jvm/file_search.h"

#define STAMP "stamp"

static bool contains(const StrVec *entries, const char *text)
{
    VEC_FOREACH (entry, entries)
        if (strcmp(*entry, text) == 0)
            return true;
    return false;
}

void listing_read(const char *folder, const char *name, StrVec *entries)
{
    AUTO_FREE char *text = file_search_read(folder, name);
    for (const char *at = text; *at;) {
        size_t len = strcspn(at, ":");
        AUTO_FREE char *entry = xstrndup(at, len);
        if (len && !contains(entries, entry))
            strvec_push(entries, entry);
        at += len + (at[len] != '\0');
    }
}

static char *stamp_of(const char *folder, uint64_t hash)
{
    CLEANUP(strvec_free) StrVec files = {0};
    listing_read(folder, LISTING_JARS, &files);
    VEC_FOREACH (file, &files)
        hash = cache_stamp(hash, *file);
    return xasprintf("%016" PRIx64, hash);
}

bool listing_stamp(const char *folder, uint64_t inputs, struct error *error)
{
    AUTO_FREE char *path = paths_join(folder, STAMP), *stamp = stamp_of(folder, inputs);
    return file_write(path, stamp, strlen(stamp), error);
}

bool listing_holds(const char *folder, uint64_t inputs)
{
    AUTO_FREE char *stamp = stamp_of(folder, inputs), *recorded = file_search_read(folder, STAMP);
    return strcmp(recorded, stamp) == 0;
}
