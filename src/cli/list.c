#include <string.h>

#include "base/paths.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "format/dot_read.h"
#include "format/prose.h"
#include "purpose/catalogue.h"

static Sym callable_name(const struct catalogue_entry *entry)
{
    return entry->hidden ? sym_format("%s/%s", entry->group, entry->name) : sym_intern(entry->name);
}

/* Says what the saved typestate was learned on. A damaged file must not hide the other purposes. */
static void add_origin(struct strbuf *text, const struct catalogue_entry *entry, int indent)
{
    AUTO_FREE char *path = paths_join(entry->folder, "typestate.dot");
    CLEANUP(error_clear) struct error error = {0};
    struct typestate *typestate = dot_read_file(path, &error);
    if (!typestate) {
        strbuf_addf(text, "%*sIts typestate cannot be read; `callstar show` says why.\n", indent,
                    "");
    } else if (prose_origin(typestate, NULL)) {
        strbuf_addf(text, "%*s", indent, "");
        prose_origin_line(text, typestate, NULL);
    }
    typestate_free(typestate);
}

enum status cli_list(char **words, struct options *options, struct error *error)
{
    (void)words, (void)options, (void)error;
    Catalogue catalogue = catalogue_list();
    size_t width = 0;
    VEC_FOREACH (entry, &catalogue)
        width = MAX(width, prose_width(sym_name(callable_name(entry))));
    struct strbuf text = {0};
    VEC_FOREACH (entry, &catalogue) {
        if (entry == catalogue.at || strcmp(entry->group, entry[-1].group) != 0) {
            strbuf_add(&text, text.len ? "\n" : "");
            prose_addf(&text, "%s:", entry->group);
            strbuf_addc(&text, '\n');
        }
        strbuf_add(&text, "  ");
        prose_column(&text, sym_name(callable_name(entry)), *entry->description ? width + 2 : 0);
        prose_addf(&text, "%s", entry->description);
        strbuf_addc(&text, '\n');
        if (entry->saved)
            add_origin(&text, entry, (int)width + 4);
    }
    console_print(&text);
    if (!catalogue.len)
        console_say("No purpose is known by name; `callstar new NAME` starts one.");
    catalogue_free(&catalogue);
    return STATUS_OK;
}
