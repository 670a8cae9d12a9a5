#include <string.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "format/prose.h"
#include "purpose/catalogue.h"

static Sym callable_name(const struct catalogue_entry *entry)
{
    return entry->hidden ? sym_format("%s/%s", entry->group, entry->name) : sym_intern(entry->name);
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
    }
    console_print(&text);
    if (!catalogue.len)
        console_say("No purpose is known by name; `callstar new NAME` starts one.");
    catalogue_free(&catalogue);
    return STATUS_OK;
}
