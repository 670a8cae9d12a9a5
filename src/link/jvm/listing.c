#include "link/jvm/listing.h"

#include <inttypes.h>
#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "link/jvm/cache.h"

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
    AUTO_FREE char *path = paths_join(folder, name);
    CLEANUP(strbuf_free) struct strbuf text = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_read(path, CAP_FILE_BYTES, &text, &ignored);
    for (const char *at = strbuf_text(&text); *at;) {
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
    CLEANUP(strvec_free) StrVec recorded = {0};
    AUTO_FREE char *stamp = stamp_of(folder, inputs);
    listing_read(folder, STAMP, &recorded);
    return contains(&recorded, stamp);
}
