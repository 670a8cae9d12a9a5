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
#include "format/picture.h"
#include "model/minimise.h"
#include "model/state_names.h"

/* A format has one way to write a typestate. Those that draw can also show differences. */
static const struct format {
    const char *ending;
    void (*write_whole)(struct strbuf *out, const struct typestate *typestate);
    void (*write_view)(struct strbuf *out, const struct overview *view);
    void (*draw)(struct strbuf *out, const struct diagram *diagram);
    const char *graphviz; /* the type of picture that Graphviz makes of what `draw` writes */
} formats[] = {
    {".dot", .write_whole = dot_write_typestate, .draw = picture_dot},
    {".svg", .draw = picture_dot, .graphviz = "svg"},
    {".png", .draw = picture_dot, .graphviz = "png"},
    {".json", .write_whole = json_write_typestate},
    {".mmd", .draw = markdown_mermaid},
    {".md", .write_view = markdown_page},
};

static const struct format *format_of(const char *path)
{
    const char *dot = strrchr(paths_base(path), '.');
    for (size_t i = 0; dot && i < COUNT_OF(formats); i++)
        if (strcasecmp(dot, formats[i].ending) == 0)
            return &formats[i];
    return NULL;
}

const char *export_endings(bool of_differences)
{
    CLEANUP(strbuf_free) struct strbuf endings = {0};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].draw || !of_differences)
            strbuf_join(&endings, " ", formats[i].ending);
    return sym_name(sym_intern(endings.at));
}

bool export_is_picture(const char *path)
{
    return format_of(path) && format_of(path)->graphviz;
}

bool export_check_path(const char *path, struct error *error)
{
    AUTO_FREE char *folder = paths_parent(path);
    const char *problem = NULL;
    if (!*path || file_is_folder(path))
        problem = "this is no file's name; give one";
    else if (!file_is_folder(folder))
        problem = "its folder does not exist; make it, or check the path";
    else if (access(file_exists(path) ? path : folder, W_OK) != 0)
        problem = "it cannot be written; check its permissions, or use another place";
    return !problem || error_set(error, STATUS_USAGE, "%s: %s", path, problem);
}

bool export_check(const char *path, struct error *error)
{
    if (!format_of(path))
        return error_set(error, STATUS_USAGE, "%s: the ending picks the format; use one of %s",
                         path, export_endings(false));
    return export_check_path(path, error);
}

bool export_check_difference(const char *path, struct error *error)
{
    if (!format_of(path) || !format_of(path)->draw)
        return error_set(error, STATUS_USAGE,
                         "%s: differences are drawn; use one of the endings %s", path,
                         export_endings(true));
    return export_check_path(path, error);
}

/* Frees the diagram. */
static bool draw(struct strbuf *out, struct diagram diagram, const char *path, struct error *error)
{
    const struct format *format = format_of(path);
    format->draw(out, &diagram);
    bool ok = !format->graphviz ||
              picture_render(out, diagram.arrows.len, format->graphviz, error) ||
              error_set(error, error->status, "%s: %s", path, error->message);
    diagram_free(&diagram);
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
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    bool ok = true;
    const struct format *format = format_of(path);
    if (format->write_whole) {
        format->write_whole(&bytes, minimal);
    } else {
        options.for_picture = format->draw;
        CLEANUP(overview_free) struct overview view = overview_of(minimal, &options);
        if (format->draw)
            ok = draw(&bytes, diagram_view(&view, format->graphviz), path, error);
        else
            format->write_view(&bytes, &view);
    }
    typestate_free(minimal);
    return ok && file_write(path, bytes.at, bytes.len, error);
}

bool export_mealy(const struct typestate *typestate, const char *path, struct error *error)
{
    struct typestate *minimal = minimise_typestate(typestate);
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    dot_write_mealy(&bytes, minimal);
    typestate_free(minimal);
    return file_write(path, bytes.at, bytes.len, error);
}

bool export_difference(const struct typestate *a, const char *a_name, const struct typestate *b,
                       const char *b_name, const char *path, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    struct typestate *first = state_names_give(a), *second = state_names_give(b);
    bool ok = export_check_difference(path, error) &&
              draw(&bytes, diagram_difference(first, a_name, second, b_name), path, error);
    typestate_free(first);
    typestate_free(second);
    return ok && file_write(path, bytes.at, bytes.len, error);
}
