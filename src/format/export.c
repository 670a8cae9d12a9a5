#include "format/export.h"

#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "format/diagram.h"
#include "format/dot_write.h"
#include "format/json.h"
#include "format/markdown.h"
#include "format/picture.h"
#include "model/minimise.h"
#include "model/state_names.h"

#define DIFF_ENDINGS ".dot .svg .png .mmd"

/* Whether the path's ending is among `endings`, which is a list like EXPORT_ENDINGS. */
static bool ends_in(const char *path, const char *endings)
{
    const char *dot = strrchr(paths_base(path), '.');
    const char *found = dot && !strchr(dot, ' ') ? strcasestr(endings, dot) : NULL;
    return found && strcspn(found, " ") == strlen(dot);
}

bool export_is_picture(const char *path)
{
    return ends_in(path, ".svg .png");
}

bool export_check_path(const char *path, struct error *error)
{
    char *folder = paths_parent(path);
    const char *problem = NULL;
    if (!*path || file_is_folder(path))
        problem = "this is no file's name; give one";
    else if (!file_is_folder(folder))
        problem = "its folder does not exist; make it, or check the path";
    else if (access(file_exists(path) ? path : folder, W_OK) != 0)
        problem = "it cannot be written; check its permissions, or use another place";
    free(folder);
    return !problem || error_set(error, STATUS_USAGE, "%s: %s", path, problem);
}

bool export_check(const char *path, struct error *error)
{
    if (!ends_in(path, EXPORT_ENDINGS))
        return error_set(error, STATUS_USAGE,
                         "%s: the ending picks the format; use one of " EXPORT_ENDINGS, path);
    return export_check_path(path, error);
}

bool export_check_difference(const char *path, struct error *error)
{
    if (!ends_in(path, DIFF_ENDINGS))
        return error_set(error, STATUS_USAGE,
                         "%s: differences are drawn; use one of the endings " DIFF_ENDINGS, path);
    return export_check_path(path, error);
}

/* Frees the diagram. */
static bool draw(struct strbuf *out, struct diagram diagram, const char *path, struct error *error)
{
    bool ok = true;
    if (ends_in(path, ".mmd"))
        markdown_mermaid(out, &diagram);
    else if (ends_in(path, ".dot"))
        picture_dot(out, &diagram);
    else if (!picture_render(out, &diagram, ends_in(path, ".png") ? "png" : "svg", error))
        ok = error_set(error, error->status, "%s: %s", path, error->message);
    diagram_free(&diagram);
    return ok;
}

/* Writes the file if `ok`, and frees the bytes. */
static bool finish(bool ok, struct strbuf *bytes, const char *path, struct error *error)
{
    ok = ok && file_write(path, bytes->at, bytes->len, error);
    strbuf_free(bytes);
    return ok;
}

bool export_typestate(const struct typestate *typestate, const char *path, struct error *error)
{
    return export_view(typestate, (struct overview_options){0}, path, error);
}

bool export_view(const struct typestate *typestate, struct overview_options options,
                 const char *path, struct error *error)
{
    if (!export_check(path, error))
        return false;
    struct typestate *minimal = minimise_typestate(typestate);
    struct strbuf bytes = {0};
    bool ok = true;
    if (ends_in(path, ".dot")) {
        dot_write_typestate(&bytes, minimal);
    } else if (ends_in(path, ".json")) {
        json_write_typestate(&bytes, minimal);
    } else if (ends_in(path, ".md")) {
        CLEANUP(overview_free) struct overview view = overview_of(minimal, &options);
        markdown_page(&bytes, &view);
    } else {
        options.for_picture = true;
        CLEANUP(overview_free) struct overview view = overview_of(minimal, &options);
        struct diagram diagram = diagram_view(&view, !ends_in(path, ".mmd") && !options.full);
        ok = draw(&bytes, diagram, path, error);
    }
    typestate_free(minimal);
    return finish(ok, &bytes, path, error);
}

bool export_mealy(const struct typestate *typestate, const char *path, struct error *error)
{
    struct typestate *minimal = minimise_typestate(typestate);
    struct strbuf bytes = {0};
    dot_write_mealy(&bytes, minimal);
    typestate_free(minimal);
    return finish(true, &bytes, path, error);
}

bool export_difference(const struct typestate *a, const char *a_name, const struct typestate *b,
                       const char *b_name, const char *path, struct error *error)
{
    struct strbuf bytes = {0};
    struct typestate *first = state_names_give(a), *second = state_names_give(b);
    bool ok = export_check_difference(path, error) &&
              draw(&bytes, diagram_difference(first, a_name, second, b_name), path, error);
    typestate_free(first);
    typestate_free(second);
    return finish(ok, &bytes, path, error);
}
