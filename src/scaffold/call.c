#include "scaffold/call.h"

#include <stdlib.h>
#include <string.h>

#include "base/sym.h"
#include "base/text.h"
#include "base/vec.h"
#include "base/xalloc.h"
#include "scaffold/default_args.h"
#include "scaffold/members.h"

/* Where an argument comes from. */
enum origin {
    FROM_DEFAULT,
    FROM_LISTENER,
    FROM_CONSTANT,
    FROM_CONSTRUCTOR,
    FROM_ARRAY,
    FROM_USER,
};

/* A listener lowers the cost: the overload that takes one is the one with callbacks. */
static const int costs[] = {[FROM_DEFAULT] = 2,     [FROM_LISTENER] = -5, [FROM_CONSTANT] = 3,
                            [FROM_CONSTRUCTOR] = 5, [FROM_ARRAY] = 5,     [FROM_USER] = 100};

enum {
    COST_DISCOURAGED = 50,
    COST_FACTORY = 4,
};

/* The constructor that a listener's subclass calls: the shortest that default arguments satisfy. */
static const struct java_method *plain_constructor(const struct java_class *class)
{
    const struct java_method *best = NULL;
    VEC_FOREACH (method, &class->methods) {
        bool fits = !method->name && method->flags & (JAVA_PUBLIC | JAVA_PROTECTED) &&
                    (!best || method->types.len < best->types.len);
        for (size_t i = 0; fits && i < method->types.len; i++)
            fits = default_args_for(method->types.at[i], "") != NULL;
        if (fits)
            best = method;
    }
    return best;
}

static enum origin origin_of(const struct javap *javap, const char *type)
{
    if (default_args_for(type, ""))
        return FROM_DEFAULT;
    if (text_ends_with(type, "[]"))
        return FROM_ARRAY;
    const struct java_class *class = javap_find(javap, type);
    if (!class || !(class->flags & JAVA_PUBLIC))
        return FROM_USER;
    if (class->constant)
        return FROM_CONSTANT;
    const struct java_method *constructor = plain_constructor(class);
    if ((constructor || class->flags & JAVA_INTERFACE) && members_is_listener(javap, class))
        return FROM_LISTENER;
    bool is_plain = constructor && !constructor->types.len && constructor->flags & JAVA_PUBLIC &&
                    !constructor->discouraged && !(class->flags & JAVA_ABSTRACT);
    return is_plain ? FROM_CONSTRUCTOR : FROM_USER;
}

static enum origin origin_in(const struct javap *javap, const struct call *call, size_t i)
{
    const char *type = call->method->types.at[i];
    return call->is_typed && strcmp(type, "java.lang.Object") == 0 ? FROM_USER
                                                                   : origin_of(javap, type);
}

struct call call_plan(const struct javap *javap, const struct java_class *class,
                      const struct java_method *method)
{
    /* A generic class is used raw, so that its variables take any object. */
    bool is_inherited = true;
    VEC_FOREACH (own, &class->methods)
        is_inherited = is_inherited && own != method;
    struct call call = {.method = method,
                        .cost = method->discouraged ? COST_DISCOURAGED : 0,
                        .is_typed = method->takes_variable && is_inherited && !class->is_generic};
    for (size_t i = 0; i < method->types.len; i++) {
        enum origin origin = origin_in(javap, &call, i);
        call.gaps += origin == FROM_USER;
        /* One listener is enough, and a primitive is the plainest of values. */
        call.cost += origin == FROM_LISTENER && call.listeners ? 1 : costs[origin];
        call.cost += strchr(method->types.at[i], '.') != NULL;
        call.listeners += origin == FROM_LISTENER;
    }
    return call;
}

void call_offer(struct call *best, struct call other)
{
    if (!best->method || other.cost < best->cost)
        *best = other;
}

struct call call_creation(const struct javap *javap, const struct java_class *class)
{
    struct call best = {0};
    unsigned access = JAVA_PUBLIC;
    if (class->flags & JAVA_ABSTRACT)
        access = members_can_extend(javap, class) ? JAVA_PUBLIC | JAVA_PROTECTED : 0;
    VEC_FOREACH (method, &class->methods) {
        bool is_factory = method->name && method->flags & JAVA_STATIC &&
                          method->flags & JAVA_PUBLIC && strcmp(method->result, class->name) == 0;
        bool is_constructor = !method->name && method->flags & access;
        if ((!is_factory && !is_constructor) || method->flags & JAVA_SYNTHETIC)
            continue;
        struct call call = call_plan(javap, class, method);
        /* An abstract class that can make its own objects is not meant to be extended. */
        if (is_factory)
            call.cost += class->flags & JAVA_ABSTRACT ? -COST_DISCOURAGED : COST_FACTORY;
        call_offer(&best, call);
    }
    return best;
}

static void add_subclass(struct listing *listing, struct strbuf *out,
                         const struct java_class *class, const MethodVec *callbacks, int indent)
{
    const struct java_method *constructor = plain_constructor(class);
    strbuf_add(out, "new ");
    listing_type(listing, out, class->name);
    strbuf_addc(out, '(');
    for (size_t i = 0; constructor && i < constructor->types.len; i++) {
        strbuf_add(out, i ? ", " : "");
        listing_expand(listing, out,
                       default_args_for(constructor->types.at[i], constructor->names.at[i]));
    }
    strbuf_addc(out, ')');
    listing_reporters(listing, out, callbacks, indent);
}

/* A listener is a field, so that it can be added and removed. A task that is an object of a class,
 * as a TimerTask is, keeps a state of its own: each call gets a new one. */
static Sym declare_listener(struct listing *listing, const struct java_class *class)
{
    struct strbuf *out = &listing->declarations;
    MethodVec callbacks = members_callbacks(listing->javap, class, true);
    const char *name = listing_variable(listing, class->name);
    bool is_work = false, is_interface = class->flags & JAVA_INTERFACE;
    VEC_FOREACH (method, &callbacks)
        is_work |= members_is_work(*method);
    bool is_fresh = is_work && !is_interface;

    strbuf_add(out, is_fresh ? "    " : "    final ");
    listing_type(listing, out, class->name);
    strbuf_addf(out, is_fresh ? " %s() {\n        return " : " %s = ", name);
    if (is_interface && !is_work) {
        strbuf_add(out, "listener(");
        listing_type(listing, out, class->name);
        strbuf_add(out, ".class)");
        VEC_FOREACH (method, &callbacks)
            symvec_add(&listing->callbacks, sym_intern((*method)->name));
    } else {
        add_subclass(listing, out, class, &callbacks, is_fresh ? 8 : 4);
    }
    strbuf_add(out, is_fresh ? ";\n    }\n" : ";\n");
    VEC_FREE(&callbacks);
    return sym_format("%s%s", name, is_fresh ? "()" : "");
}

static void add_listener(struct listing *listing, struct strbuf *out,
                         const struct java_class *class)
{
    Sym type = sym_intern(class->name);
    if (symvec_add(&listing->listeners, type))
        VEC_PUSH(&listing->listener_uses, declare_listener(listing, class));
    strbuf_add(out, sym_name(listing->listener_uses.at[symvec_find(&listing->listeners, type)]));
}

static void add_empty_array(struct listing *listing, struct strbuf *out, const char *type)
{
    const char *brackets = strchr(type, '[');
    AUTO_FREE char *element = xstrndup(type, (size_t)(brackets - type));
    strbuf_add(out, "new ");
    listing_type(listing, out, element);
    strbuf_addf(out, "[0%s", brackets + 1);
}

void call_gap(struct listing *listing, struct strbuf *out, const char *type)
{
    const struct java_class *class = javap_find(listing->javap, type);
    listing->has_gaps = true;
    if (!class || !(class->flags & JAVA_PUBLIC)) {
        strbuf_addf(out, "fillIn(\"%s\")", type);
        return;
    }
    /* The cast picks the overload. */
    strbuf_addc(out, '(');
    listing_type(listing, out, type);
    strbuf_addf(out, ") fillIn(\"%s\")", type);
}

void call_arguments(struct listing *listing, struct strbuf *out, const struct call *call)
{
    strbuf_addc(out, '(');
    for (size_t i = 0; i < call->method->types.len; i++) {
        const char *type = call->method->types.at[i];
        const struct java_class *class = javap_find(listing->javap, type);
        strbuf_add(out, i ? ", " : "");
        switch (origin_in(listing->javap, call, i)) {
        case FROM_DEFAULT:
            listing_expand(listing, out, default_args_for(type, call->method->names.at[i]));
            break;
        case FROM_LISTENER:
            add_listener(listing, out, class);
            break;
        case FROM_CONSTANT:
            listing_type(listing, out, type);
            strbuf_addf(out, ".%s", class->constant);
            break;
        case FROM_CONSTRUCTOR:
            strbuf_add(out, "new ");
            listing_type(listing, out, type);
            strbuf_add(out, "()");
            break;
        case FROM_ARRAY:
            add_empty_array(listing, out, type);
            break;
        case FROM_USER:
            call_gap(listing, out, type);
            break;
        }
    }
    strbuf_addc(out, ')');
}
