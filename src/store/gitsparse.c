#include "store/gitsparse.h"

#include <fnmatch.h>
#include <string.h>

#include "base/paths.h"
#include "base/xalloc.h"

enum verdict {
    UNDECIDED,
    INCLUDED,
    EXCLUDED,
};

static enum verdict match_line(const char *line, size_t len, const char *path, bool is_folder)
{
    while (len && strchr(" \r", line[len - 1]) && (len < 2 || line[len - 2] != '\\'))
        len--;
    if (!len || *line == '#')
        return UNDECIDED;
    bool negated = *line == '!', only_folders = line[len - 1] == '/';
    AUTO_FREE char *pattern = xstrndup(line + negated, len - negated - only_folders);
    if (strstr(pattern, "**"))
        return EXCLUDED;
    const char *name = strchr(pattern, '/') ? path : paths_base(path);
    if ((only_folders && !is_folder) || fnmatch(pattern + (*pattern == '/'), name, FNM_PATHNAME))
        return UNDECIDED;
    return negated ? EXCLUDED : INCLUDED;
}

/* The last pattern that matches decides, and where none does, the folder above. */
bool gitsparse_includes(const char *patterns, const char *path)
{
    AUTO_FREE char *part = xstrdup(path);
    for (bool is_folder = false;; is_folder = true) {
        enum verdict last = UNDECIDED;
        for (const char *line = patterns; *line; line += *line == '\n') {
            size_t len = strcspn(line, "\n");
            enum verdict verdict = match_line(line, len, part, is_folder);
            last = verdict == UNDECIDED ? last : verdict;
            line += len;
        }
        char *slash = strrchr(part, '/');
        if (last != UNDECIDED || !slash)
            return last == INCLUDED;
        *slash = '\0';
    }
}
