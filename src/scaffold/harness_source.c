#include "scaffold/harness_source.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/vec.h"
#include "base/xalloc.h"
#include "scaffold/call.h"
#include "scaffold/callin_selection.h"
#include "scaffold/default_args.h"
#include "scaffold/listing.h"
#include "scaffold/members.h"

/* The methods that a harness has already. */
#define OF_HARNESS "context file fillIn hold listener receive report tearDown url wav "

struct writer {
    struct harness_source *harness_source;
    struct listing listing;
    const struct java_class *class;
    const char *object; /* the variable */
    struct call creation;
    MethodVec hooks;
    CallinSelection selection;
    struct strbuf body;
};

static void add_parameter_types(const struct java_method *method, StrVec *types)
{
    VEC_FOREACH (type, &method->types)
        if (strchr(*type, '.') && !default_args_for(*type, ""))
            strvec_push(types, *type);
}

/* java.util.Map.Entry is java.util.Map$Entry, if packages are in lower case as usual. */
static char *as_nested(const char *name)
{
    char *nested = xstrdup(name);
    bool in_class = false;
    for (char *at = nested; *at; at++) {
        in_class |= isupper((unsigned char)*at) && (at == nested || at[-1] == '.');
        if (in_class && *at == '.')
            *at = '$';
    }
    return nested;
}

/* Reads the class, and the classes of its parameters. */
static const struct java_class *study(struct javap *javap, const char *name, struct error *error)
{
    CLEANUP(strvec_free) StrVec names = {0};
    strvec_push(&names, name);
    strvec_take(&names, as_nested(name));
    bool ok = javap_read(javap, &names, error);
    const struct java_class *class = ok && javap->classes.len ? javap->classes.at[0] : NULL;
    if (ok && !class)
        error_put(error, STATUS_USAGE,
                  "there is no class %s: give its whole name, as in java.util.Timer, and its "
                  "library with --jar or --needs",
                  name);
    if (class) {
        MethodVec all = members_all(javap, class);
        VEC_FOREACH (method, &all)
            add_parameter_types(*method, &names);
        VEC_FOREACH (method, &class->methods)
            add_parameter_types(method, &names);
        VEC_FREE(&all);
        ok = class->flags & JAVA_PUBLIC
                 ? javap_read(javap, &names, error)
                 : error_set(error, STATUS_USAGE,
                             "%s is not public: name the public class or interface that its "
                             "clients use",
                             name);
    }
    return ok ? class : NULL;
}

static bool names_android(const StrVec *types)
{
    VEC_FOREACH (type, types)
        if (text_starts_with(*type, "android."))
            return true;
    return false;
}

static bool mentions_android(const struct java_class *class)
{
    VEC_FOREACH (method, &class->methods)
        if (names_android(&method->types))
            return true;
    return names_android(&class->supers);
}

static void add_call(struct writer *writer, const struct call *call)
{
    strbuf_addf(&writer->body, "%s.%s", writer->object, call->method->name);
    call_arguments(&writer->listing, &writer->body, call);
    strbuf_addc(&writer->body, ';');
}

static void add_creation(struct writer *writer)
{
    struct strbuf *out = &writer->body;
    const struct java_method *method = writer->creation.method;
    writer->harness_source->has_gap = !method || writer->creation.gaps;
    if (writer->harness_source->has_gap)
        strbuf_add(out, "        // FILL IN: put a value in the place of each fillIn().\n");
    strbuf_addf(out, "        %s = %s", writer->object, method && !method->name ? "new " : "");
    if (!method) {
        call_gap(&writer->listing, out, writer->class->name);
    } else {
        listing_type(&writer->listing, out, writer->class->name);
        if (method->name)
            strbuf_addf(out, ".%s", method->name);
        call_arguments(&writer->listing, out, &writer->creation);
        if (writer->hooks.len || (!method->name && writer->class->flags & JAVA_ABSTRACT))
            listing_reporters(&writer->listing, out, &writer->hooks, 8);
    }
    strbuf_add(out, ";\n");
}

static void add_reset(struct writer *writer, const char *harness)
{
    struct strbuf *out = &writer->body;
    strbuf_add(out, "    final ");
    listing_type(&writer->listing, out, writer->class->name);
    strbuf_addf(out,
                " %s;\n\n    // The reset: each run has a new harness.\n"
                "    %s() throws Exception {\n",
                writer->object, harness);
    add_creation(writer);
    VEC_FOREACH (candidate, &writer->selection) {
        if (candidate->role == ROLE_REGISTERS) {
            strbuf_add(out, "        ");
            add_call(writer, &candidate->call);
            strbuf_addc(out, '\n');
        }
    }
    strbuf_add(out, "    }\n");
    const struct call *closer = callin_selection_closer(&writer->selection);
    if (closer) {
        strbuf_add(out, "\n    @Override protected void tearDown() throws Exception { ");
        add_call(writer, closer);
        strbuf_add(out, " }\n");
    }
}

static bool may_throw(const struct writer *writer, const struct java_method *method)
{
    bool may = *method->thrown;
    VEC_FOREACH (type, &method->types) {
        const struct java_class *class = javap_find(writer->listing.javap, *type);
        may |= strcmp(*type, "java.net.URL") == 0;
        for (size_t i = 0; class && i < class->methods.len; i++)
            may |= !class->methods.at[i].name && *class->methods.at[i].thrown;
    }
    return may;
}

/* One line each, so that one edit switches a callin on or off. */
static void add_callin(struct writer *writer, const struct callin_candidate *candidate)
{
    struct strbuf *out = &writer->body;
    const struct java_method *method = candidate->call.method;
    const char *name = method->name;
    strbuf_add(out, candidate->role == ROLE_CALLIN ? "    @Callin" : "    // @Callin");
    bool is_taken = members_is_among(name, OF_HARNESS) ||
                    symvec_find(&writer->listing.listener_uses, sym_format("%s()", name)) >= 0;
    if (is_taken)
        strbuf_addf(out, "(name = \"%s\")", name);
    bool answers = candidate->role == ROLE_READS;
    strbuf_addf(out, " %s %s%s()", answers ? "Object" : "void", name, is_taken ? "Callin" : "");
    if (may_throw(writer, method))
        strbuf_addf(out, " throws %s",
                    strstr(method->thrown, "java.lang.Throwable") ? "Throwable" : "Exception");
    strbuf_add(out, answers ? " { return " : " { ");
    add_call(writer, &candidate->call);
    strbuf_add(out, " }\n");

    struct harness_source *harness_source = writer->harness_source;
    if (candidate->role != ROLE_CALLIN) {
        harness_source->spares++;
        harness_source->incomplete += candidate->role == ROLE_INCOMPLETE;
        return;
    }
    symvec_add(&harness_source->callins, sym_intern(name));
    if (candidate->call.listeners && !members_begins_with(name, "cancel remove stop unregister "))
        symvec_add(&harness_source->requests, sym_intern(name));
}

static void add_callins(struct writer *writer)
{
    static const struct {
        enum method_role role;
        const char *heading;
    } groups[] = {
        {ROLE_CALLIN, "The callins. One that throws was not allowed."},
        {ROLE_SPARE, "More callins. Each that you switch on makes the session longer."},
        {ROLE_INCOMPLETE, "FILL IN an argument before you switch on one of these."},
        {ROLE_BLOCKS, "These may block, and a callin has to return."},
        {ROLE_READS, "These look like getters. `split NAME by result` observes what one returns."},
    };
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        const char *heading = groups[i].heading;
        VEC_FOREACH (candidate, &writer->selection) {
            if (candidate->role != groups[i].role)
                continue;
            if (heading)
                strbuf_addf(&writer->body, "\n    // %s\n", heading);
            heading = NULL;
            add_callin(writer, candidate);
        }
    }
}

static void assemble(const struct writer *writer, const char *harness, struct strbuf *out)
{
    const struct listing *listing = &writer->listing;
    listing_imports(listing, out);
    strbuf_add(out, "\n// callstar-java(3) says what a harness can use.\n");
    if (listing->reported.len) {
        AUTO_FREE char *names = symvec_join(&listing->reported, "\", \"");
        strbuf_addf(out, "@Callbacks({\"%s\"})\n", names);
    }
    if (listing->has_raw_types)
        strbuf_add(out, "@SuppressWarnings({\"rawtypes\", \"unchecked\"})\n");
    strbuf_addf(out, "public class %s extends %s {\n%s%s", harness,
                listing->android ? "AndroidHarness" : "Harness",
                strbuf_text(&listing->declarations), strbuf_text(&writer->body));
    /* Unlike an exception, this error does not count as the class's refusal of a callin. */
    if (listing->has_gaps)
        strbuf_addf(
            out,
            "\n    static <T> T fillIn(String type) {\n"
            "        throw new LinkageError(\"replace fillIn() in %s.java with a \" + type);\n"
            "    }\n",
            harness);
    strbuf_add(out, "}\n");
}

bool harness_source_write(struct harness_source *harness_source, struct javap *javap,
                          const char *class_name, const char *harness, bool android,
                          struct error *error)
{
    const struct java_class *class = study(javap, class_name, error);
    if (!class)
        return false;
    harness_source->mentions_android = mentions_android(class);
    struct writer writer = {.harness_source = harness_source,
                            .listing = {.javap = javap, .android = android},
                            .class = class};
    writer.object = listing_variable(&writer.listing, class->name);
    writer.creation = call_creation(javap, class);
    if (writer.creation.method && !writer.creation.method->name && !(class->flags & JAVA_FINAL))
        writer.hooks = members_callbacks(javap, class, false);
    writer.selection = callin_selection_make(javap, class, &writer.hooks);
    bool ok = writer.selection.len > 0;
    if (ok) {
        add_reset(&writer, harness);
        add_callins(&writer);
        assemble(&writer, harness, &harness_source->java);
        harness_source->callbacks = symvec_copy(&writer.listing.callbacks);
    } else {
        error_put(error, STATUS_USAGE,
                  "the objects of %s have no public method to call: leave out --class, and write "
                  "the callins yourself",
                  class_name);
    }
    VEC_FREE(&writer.selection);
    VEC_FREE(&writer.hooks);
    strbuf_free(&writer.body);
    listing_free(&writer.listing);
    return ok;
}

void harness_source_free(struct harness_source *harness_source)
{
    strbuf_free(&harness_source->java);
    VEC_FREE(&harness_source->callins);
    VEC_FREE(&harness_source->callbacks);
    VEC_FREE(&harness_source->requests);
}
