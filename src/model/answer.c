#include "model/answer.h"

#include <string.h>

#include "base/percent.h"
#include "base/strbuf.h"

static bool ends_in_mark(const char *text, size_t len)
{
    return len && text[len - 1] == '!';
}

static void add_part(struct strbuf *text, Sym name, const char *ending)
{
    strbuf_join(text, ",", "");
    for (const char *at = sym_name(name); *at; at++)
        strbuf_addf(text, strchr(",!% ", *at) ? "%%%02X" : "%c", *at);
    strbuf_add(text, ending);
}

Sym answer_join(Sym result, const SymVec *callbacks)
{
    const char *name = sym_name(result);
    /* The quotes keep a result such as `done!` from being read as a callback. */
    if (ends_in_mark(name, strlen(name)))
        result = sym_format("'%s'", name);
    if (!callbacks->len)
        return result;
    CLEANUP(strbuf_free) struct strbuf text = {0};
    if (result != SYM_OK)
        add_part(&text, result, "");
    VEC_FOREACH (callback, callbacks)
        add_part(&text, *callback, "!");
    return sym_intern(text.at);
}

Sym answer_split(Sym answer, SymVec *callbacks)
{
    const char *at = sym_name(answer);
    if (!ends_in_mark(at, strlen(at)))
        return answer;
    Sym result = SYM_OK;
    for (size_t len; *at; at += len + (at[len] == ',')) {
        len = strcspn(at, ",");
        bool is_callback = ends_in_mark(at, len);
        AUTO_FREE char *name = percent_decode(at, len - is_callback);
        if (is_callback)
            VEC_PUSH(callbacks, sym_intern(name));
        else
            result = sym_intern(name);
    }
    return result;
}
