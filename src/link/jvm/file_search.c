#include "link/jvm/file_search.h"

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"

enum {
    MOST_DEPTH = 32,      /* which ends a loop of symbolic links */
    MOST_NAMES = 1000000, /* more than any project has */
};

static void find(const char *folder, struct file_search *search, int depth, StrVec *files)
{
    CLEANUP(strvec_free) StrVec names = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_list(folder, &names, &ignored);
    for (size_t i = 0; i < names.len && search->most_names; i++) {
        search->most_names--;
        AUTO_FREE char *path = paths_join(folder, names.at[i]);
        bool is_hidden = names.at[i][0] == '.';
        if (!file_is_folder(path)) {
            if (!is_hidden && text_ends_with(path, search->ending))
                strvec_push(files, path);
        } else if (depth < MOST_DEPTH && !(search->skips ? search->skips(path) : is_hidden)) {
            find(path, search, depth + 1, files);
        }
    }
}

bool file_search_below(const char *folder, struct file_search search, StrVec *files)
{
    if (!search.most_names)
        search.most_names = MOST_NAMES;
    find(folder, &search, 0, files);
    return search.most_names > 0;
}

char *file_search_read(const char *folder, const char *name)
{
    AUTO_FREE char *path = paths_join(folder, name);
    struct strbuf text = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    file_read(path, CAP_FILE_BYTES, &text, &ignored);
    return strbuf_take(&text);
}
