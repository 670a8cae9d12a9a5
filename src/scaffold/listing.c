#include "scaffold/listing.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/vec.h"
#include "base/xalloc.h"

/* The names that an import must not hide, or that would hide it. */
#define TAKEN_TYPES \
    "AndroidHarness Callbacks Callin Class Exception Harness Override Receiver String "

#define KEYWORDS                                                                             \
    "assert boolean break byte case catch char class const continue default do double else " \
    "enum false final float for goto if import int interface long native new null package "  \
    "private public return short static super switch this throw true try void volatile while "

static const char *unqualified(const char *type)
{
    const char *dot = strrchr(type, '.');
    return dot ? dot + 1 : type;
}

/* Whether a top-level class can go by its simple name. */
static bool import(struct listing *listing, const char *class)
{
    const char *simple = unqualified(class);
    if (simple == class)
        return true;
    bool is_implied =
        text_starts_with(class, "java.lang.") && simple == class + strlen("java.lang.");
    VEC_FOREACH (other, &listing->imports)
        if (strcmp(unqualified(sym_name(*other)), simple) == 0)
            return strcmp(sym_name(*other), class) == 0;
    if (!is_implied && members_is_among(simple, TAKEN_TYPES))
        return false;
    symvec_add(&listing->imports, sym_intern(class));
    return true;
}

void listing_type(struct listing *listing, struct strbuf *out, const char *type)
{
    size_t len = strcspn(type, "$[");
    AUTO_FREE char *outer = xstrndup(type, len);
    strbuf_add(out, import(listing, outer) ? unqualified(outer) : outer);
    for (const char *at = type + len; *at; at++)
        strbuf_addc(out, (char)(*at == '$' ? '.' : *at));
    const struct java_class *class = javap_find(listing->javap, type);
    listing->has_raw_types |= class && class->is_generic;
}

void listing_expand(struct listing *listing, struct strbuf *out, const char *text)
{
    for (const char *open; (open = strchr(text, '<')); text = strchr(open, '>') + 1) {
        strbuf_addn(out, text, (size_t)(open - text));
        AUTO_FREE char *type = xstrndup(open + 1, strcspn(open + 1, ">"));
        listing_type(listing, out, type);
    }
    strbuf_add(out, text);
}

const char *listing_variable(struct listing *listing, const char *type)
{
    const char *nested = strrchr(type, '$');
    AUTO_FREE char *name = xstrdup(nested && nested[1] ? nested + 1 : unqualified(type));
    /* URLWatcher becomes urlWatcher. */
    for (char *at = name; isupper((unsigned char)*at); at++)
        if (at == name || !islower((unsigned char)at[1]))
            *at = (char)tolower((unsigned char)*at);
    Sym variable = members_is_among(name, KEYWORDS) ? sym_format("%s1", name) : sym_intern(name);
    for (int number = 2; !symvec_add(&listing->variables, variable); number++)
        variable = sym_format("%s%d", name, number);
    return sym_name(variable);
}

static const char *zero_of(const char *type)
{
    if (strcmp(type, "boolean") == 0)
        return "false";
    return members_is_among(type, "byte char short int long float double ") ? "0" : "null";
}

static void add_reporter(struct listing *listing, struct strbuf *out,
                         const struct java_method *method, int indent)
{
    strbuf_addf(out, "%*s@Override %s ", indent, "",
                method->flags & JAVA_PUBLIC ? "public" : "protected");
    listing_type(listing, out, method->result);
    strbuf_addf(out, " %s(", method->name);
    for (size_t i = 0; i < method->types.len; i++) {
        strbuf_add(out, i ? ", " : "");
        listing_type(listing, out, method->types.at[i]);
        strbuf_addf(out, " %s", method->names.at[i]);
    }
    strbuf_add(out, ") {\n");
    if (members_is_work(method))
        strbuf_addf(out, "%*shold(); // The work lasts until the run waits for it.\n", indent + 4,
                    "");
    strbuf_addf(out, "%*sreport(\"%s\"", indent + 4, "", method->name);
    VEC_FOREACH (name, &method->names)
        strbuf_addf(out, ", \"%s\", %s", *name, *name);
    strbuf_add(out, ");\n");
    if (strcmp(method->result, "void") != 0)
        strbuf_addf(out, "%*sreturn %s;\n", indent + 4, "", zero_of(method->result));
    strbuf_addf(out, "%*s}\n", indent, "");
    symvec_add(&listing->reported, sym_intern(method->name));
    symvec_add(&listing->callbacks, sym_intern(method->name));
}

void listing_reporters(struct listing *listing, struct strbuf *out, const MethodVec *methods,
                       int indent)
{
    strbuf_add(out, " {\n");
    VEC_FOREACH (method, methods)
        add_reporter(listing, out, *method, indent + 4);
    strbuf_addf(out, "%*s}", indent, "");
}

void listing_imports(const struct listing *listing, struct strbuf *out)
{
    SymVec sorted = symvec_copy(&listing->imports);
    symvec_add(&sorted, sym_intern("callstar.*"));
    symvec_sort(&sorted);
    VEC_FOREACH (each, &sorted) {
        const char *class = sym_name(*each);
        if (!text_starts_with(class, "java.lang.") || strchr(class + strlen("java.lang."), '.'))
            strbuf_addf(out, "import %s;\n", class);
    }
    VEC_FREE(&sorted);
}

void listing_free(struct listing *listing)
{
    VEC_FREE(&listing->imports);
    VEC_FREE(&listing->variables);
    VEC_FREE(&listing->listeners);
    VEC_FREE(&listing->listener_uses);
    VEC_FREE(&listing->reported);
    VEC_FREE(&listing->callbacks);
    strbuf_free(&listing->declarations);
}
