#include "format/export.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "format/diagram.h"
#include "format/dot_write.h"
#include "format/json.h"
#include "format/markdown.h"
#include "format/overlay.h"
#include "format/picture.h"
#include "model/minimise.h"

enum format {
    FORMAT_DOT,
    FORMAT_SVG,
    FORMAT_PNG,
    FORMAT_MERMAID,
    FORMAT_JSON, /* from here on there is no drawing of differences */
    FORMAT_MARKDOWN,
    FORMAT_UNKNOWN,
};

static const char *const endings[] = {"dot", "svg", "png", "mmd", "json", "md"};

static enum format format_of(const char *path)
{
    const char *dot = strrchr(paths_base(path), '.');
    for (enum format format = 0; dot && format < FORMAT_UNKNOWN; format++)
        if (strcasecmp(dot + 1, endings[format]) == 0)
            return format;
    return FORMAT_UNKNOWN;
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
    if (format_of(path) == FORMAT_UNKNOWN)
        return error_set(error, STATUS_USAGE,
                         "%s: the ending picks the format; use one of " EXPORT_ENDINGS, path);
    return export_check_path(path, error);
}

bool export_check_difference(const char *path, struct error *error)
{
    if (format_of(path) >= FORMAT_JSON)
        return error_set(error, STATUS_USAGE,
                         "%s: differences are drawn; use one of the endings .dot .svg .png .mmd",
                         path);
    return export_check_path(path, error);
}

/* Frees the sketch. */
static bool draw(struct strbuf *out, struct diagram diagram, const char *path, struct error *error)
{
    enum format format = format_of(path);
    bool ok = true;
    if (format == FORMAT_MERMAID)
        markdown_mermaid(out, &diagram);
    else if (format == FORMAT_DOT)
        picture_dot(out, &diagram);
    else if (!picture_render(out, &diagram, format == FORMAT_PNG ? "png" : "svg", error))
        ok = error_set(error, error->status, "%s: %s", path, error->message);
    diagram_free(&diagram);
    return ok;
}

/* Frees the bytes. */
static bool finish(bool ok, struct strbuf *bytes, const char *path, struct error *error)
{
    ok = ok && file_write(path, bytes->at, bytes->len, error);
    strbuf_free(bytes);
    return ok;
}

bool export_typestate(const struct typestate *typestate, const char *path, struct error *error)
{
    if (!export_check(path, error))
        return false;
    struct typestate *minimal = minimise_typestate(typestate, NULL);
    struct strbuf bytes = {0};
    bool ok = true;
    switch (format_of(path)) {
    case FORMAT_DOT:
        dot_write_typestate(&bytes, minimal);
        break;
    case FORMAT_JSON:
        json_write_typestate(&bytes, minimal);
        break;
    case FORMAT_MARKDOWN:
        markdown_page(&bytes, minimal);
        break;
    default: {
        struct diagram diagram = diagram_typestate(minimal);
        if (format_of(path) != FORMAT_MERMAID)
            diagram_gather(&diagram);
        ok = draw(&bytes, diagram, path, error);
    }
    }
    typestate_free(minimal);
    return finish(ok, &bytes, path, error);
}

bool export_mealy(const struct typestate *typestate, const char *path, struct error *error)
{
    struct typestate *minimal = minimise_typestate(typestate, NULL);
    struct strbuf bytes = {0};
    dot_write_mealy(&bytes, minimal);
    typestate_free(minimal);
    return finish(true, &bytes, path, error);
}

bool export_difference(const struct typestate *a, const char *a_name, const struct typestate *b,
                       const char *b_name, const char *path, struct error *error)
{
    struct strbuf bytes = {0};
    bool ok = export_check_difference(path, error) &&
              draw(&bytes, overlay_sketch(a, a_name, b, b_name), path, error);
    return finish(ok, &bytes, path, error);
}
