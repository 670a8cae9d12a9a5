#include "link/kinds.h"

#include <strings.h>

#include "base/strbuf.h"
#include "base/text.h"
#include "link/adb/adb.h"
#include "link/interpreter.h"
#include "link/jvm/jvm.h"
#include "link/model.h"
#include "link/tcp.h"

static const struct link_kind *const kinds[] = {
    &link_exec, &link_tcp,    &link_c,    &link_java,  &link_android,
    &link_adb,  &link_python, &link_node, &link_model,
};

const struct link_kind *kinds_find(const struct link_spec *spec, struct error *error)
{
    struct nearest nearest = {.typo = spec->words.len ? spec->words.at[0] : ""};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcasecmp(kinds[i]->name, nearest.typo) == 0)
            return kinds[i];

    CLEANUP(strbuf_free) struct strbuf names = {0};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        text_nearest_offer(&nearest, kinds[i]->name);
        strbuf_join(&names, i + 1 < COUNT_OF(kinds) ? ", " : " and ", kinds[i]->name);
    }
    if (nearest.best)
        error_put(error, STATUS_USAGE, "%s: `%s` is no kind of link; did you mean `%s`?",
                  spec->where, nearest.typo, nearest.best);
    else
        error_put(error, STATUS_USAGE, "%s: `%s` is no kind of link; the kinds are %s", spec->where,
                  nearest.typo, names.at);
    return NULL;
}
