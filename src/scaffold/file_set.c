#include "scaffold/file_set.h"

#include <errno.h>
#include <fcntl.h>

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/text.h"

#define PLACEHOLDER "TemplateHarness"

void file_set_add(struct file_set *files, const char *name, const char *text)
{
    strvec_push(&files->names, name);
    strvec_push(&files->texts, text);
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

bool file_set_add_template(struct file_set *files, const char *kind, const char *harness,
                           const char *lines, struct error *error)
{
    AUTO_FREE char *root = paths_data("agent/templates"), *folder = paths_join(root, kind);
    CLEANUP(strvec_free) StrVec names = {0};
    bool ok = file_list(folder, &names, error);
    for (size_t i = 0; ok && i < names.len; i++) {
        AUTO_FREE char *path = paths_join(folder, names.at[i]);
        CLEANUP(strbuf_free) struct strbuf text = {0};
        if (names.at[i][0] != '.') {
            ok = file_read(path, CAP_PURPOSE_BYTES, &text, error);
            strbuf_add(&text, strcmp(names.at[i], FILE_SET_CONF) == 0 ? lines : "");
            strvec_take(&files->names, rename_harness(names.at[i], harness));
            strvec_take(&files->texts, rename_harness(strbuf_text(&text), harness));
        }
    }
    if (!ok)
        error_put(error, error->status, "%s; install callstar again", error->message);
    return ok;
}

bool file_set_has_room(const struct file_set *files, const char *name, struct error *error)
{
    AUTO_FREE char *path = paths_join(files->folder, name);
    struct stat status;
    const char *taken = NULL;
    if (lstat(path, &status) == 0)
        taken = path;
    else if (lstat(files->folder, &status) == 0 && !file_is_folder(files->folder))
        taken = files->folder;
    if (taken)
        error_put(error, STATUS_USAGE,
                  "%s is there already, and callstar overwrites nothing: choose another name",
                  taken);
    return !taken;
}

static bool write_next(struct file_set *files, struct error *error)
{
    AUTO_FREE char *path = paths_join(files->folder, files->names.at[files->written]);
    const char *text = files->texts.at[files->written];
    /* The empty file claims the name, against whoever else is writing here. */
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                  text_starts_with(text, "#!") ? 0777 : 0666);
    if (fd < 0)
        return error_set(error, STATUS_USAGE, "cannot make %s: %s", path, strerror(errno));
    close(fd);
    files->written++;
    return file_write(path, text, strlen(text), error);
}

bool file_set_make_folder(struct file_set *files, struct error *error)
{
    files->made_folder = !file_exists(files->folder);
    return file_make_folder(files->folder, error);
}

bool file_set_write(struct file_set *files, struct error *error)
{
    VEC_FOREACH (name, &files->names)
        if (!file_set_has_room(files, *name, error))
            return false;
    bool ok = true;
    while (ok && files->written < files->names.len)
        ok = write_next(files, error);
    return ok;
}

void file_set_take_back(struct file_set *files)
{
    while (files->written) {
        AUTO_FREE char *path = paths_join(files->folder, files->names.at[--files->written]);
        unlink(path);
    }
    if (files->made_folder)
        rmdir(files->folder);
}

void file_set_free(struct file_set *files)
{
    strvec_free(&files->names);
    strvec_free(&files->texts);
}
