#include "session/scaffold/parcel.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "base/xalloc.h"

#define PLACEHOLDER "TemplateHarness"

void parcel_add(struct parcel *parcel, const char *name, const char *text)
{
    strvec_push(&parcel->names, name);
    strvec_push(&parcel->texts, text);
}

static char *rename_harness(const char *text, const char *harness)
{
    struct strbuf renamed = {0};
    for (const char *at; (at = strstr(text, PLACEHOLDER)); text = at + strlen(PLACEHOLDER)) {
        strbuf_addn(&renamed, text, (size_t)(at - text));
        strbuf_add(&renamed, harness);
    }
    strbuf_add(&renamed, text);
    return strbuf_take(&renamed);
}

bool parcel_add_template(struct parcel *parcel, const char *kind, const char *harness,
                         struct error *error)
{
    char *root = paths_data("agent/templates"), *folder = paths_join(root, kind);
    StrVec names = {0};
    bool ok = file_list(folder, &names, error);
    for (size_t i = 0; ok && i < names.len; i++) {
        char *path = paths_join(folder, names.at[i]);
        struct strbuf text = {0};
        if (names.at[i][0] != '.') {
            ok = file_read(path, CAP_PURPOSE_BYTES, &text, error);
            strvec_take(&parcel->names, rename_harness(names.at[i], harness));
            strvec_take(&parcel->texts, rename_harness(strbuf_text(&text), harness));
        }
        strbuf_free(&text);
        free(path);
    }
    if (!ok)
        error_put(error, error->status, "%s; install callstar again", error->message);
    strvec_free(&names);
    free(folder);
    free(root);
    return ok;
}

bool parcel_has_room(const struct parcel *parcel, const char *name, struct error *error)
{
    char *path = paths_join(parcel->folder, name);
    struct stat status;
    const char *taken = NULL;
    if (lstat(path, &status) == 0)
        taken = path;
    else if (lstat(parcel->folder, &status) == 0 && !file_is_folder(parcel->folder))
        taken = parcel->folder;
    if (taken)
        error_put(error, STATUS_USAGE,
                  "%s is there already, and callstar overwrites nothing: choose another name",
                  taken);
    free(path);
    return !taken;
}

static bool write_next(struct parcel *parcel, struct error *error)
{
    char *path = paths_join(parcel->folder, parcel->names.at[parcel->written]);
    const char *text = parcel->texts.at[parcel->written];
    /* The empty file claims the name, against whoever else is writing here. */
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                  text_starts_with(text, "#!") ? 0777 : 0666);
    bool ok =
        fd >= 0 || error_set(error, STATUS_USAGE, "cannot make %s: %s", path, strerror(errno));
    if (ok) {
        close(fd);
        parcel->written++;
        ok = file_write(path, text, strlen(text), error);
    }
    free(path);
    return ok;
}

bool parcel_make_folder(struct parcel *parcel, struct error *error)
{
    VEC_FOREACH (name, &parcel->names) {
        if (!parcel_has_room(parcel, *name, error))
            return false;
    }
    parcel->made_folder = !file_exists(parcel->folder);
    return file_make_folder(parcel->folder, error);
}

bool parcel_write(struct parcel *parcel, struct error *error)
{
    bool ok = true;
    while (ok && parcel->written < parcel->names.len)
        ok = write_next(parcel, error);
    return ok;
}

void parcel_take_back(struct parcel *parcel)
{
    while (parcel->written) {
        char *path = paths_join(parcel->folder, parcel->names.at[--parcel->written]);
        unlink(path);
        free(path);
    }
    if (parcel->made_folder)
        rmdir(parcel->folder);
}

void parcel_free(struct parcel *parcel)
{
    strvec_free(&parcel->names);
    strvec_free(&parcel->texts);
}
