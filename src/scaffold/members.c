#include "scaffold/members.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/xalloc.h"

#define OF_OBJECT "clone equals finalize getClass hashCode notify notifyAll toString wait "

enum {
    MOST_ANCESTORS = 200,
    MOST_SHAPED_CALLBACKS = 4, /* with more, only its name makes a class a listener */
};

typedef VEC(const struct java_class *) ClassVec;

static bool has_word(const char *words, const char *word, size_t len)
{
    for (const char *at = words; *at; at = strchr(at, ' ') + 1)
        if (strncmp(at, word, len) == 0 && at[len] == ' ')
            return true;
    return false;
}

bool members_is_among(const char *name, const char *words)
{
    return has_word(words, name, strlen(name));
}

bool members_begins_with(const char *name, const char *words)
{
    size_t len = 0;
    while (islower((unsigned char)name[len]))
        len++;
    return has_word(words, name, len);
}

/* Classes come before interfaces, as they do when Java looks for a method. */
static ClassVec lineage(const struct javap *javap, const struct java_class *class)
{
    ClassVec line = {0};
    VEC_PUSH(&line, class);
    for (unsigned kind = 0; kind <= JAVA_INTERFACE; kind += JAVA_INTERFACE) {
        for (size_t i = 0; i < line.len && line.len < MOST_ANCESTORS; i++) {
            const StrVec *supers = &line.at[i]->supers;
            VEC_FOREACH (name, supers) {
                const struct java_class *super = javap_find(javap, *name);
                if (super && (super->flags & JAVA_INTERFACE) == kind)
                    VEC_PUSH(&line, super);
            }
        }
    }
    return line;
}

static bool is_overridden(const MethodVec *seen, const struct java_method *method)
{
    VEC_FOREACH (other, seen) {
        bool same =
            strcmp((*other)->name, method->name) == 0 && (*other)->types.len == method->types.len;
        for (size_t i = 0; same && i < method->types.len; i++)
            same = strcmp((*other)->types.at[i], method->types.at[i]) == 0;
        /* A bridge stands for an inherited method, or for one with narrower types. */
        if (same && (!((*other)->flags & JAVA_SYNTHETIC) || method->flags & JAVA_ABSTRACT))
            return true;
    }
    return false;
}

MethodVec members_all(const struct javap *javap, const struct java_class *class)
{
    ClassVec line = lineage(javap, class);
    MethodVec seen = {0}, all = {0};
    VEC_FOREACH (ancestor, &line) {
        VEC_FOREACH (method, &(*ancestor)->methods) {
            if (!method->name || method->flags & JAVA_STATIC || strchr(method->name, '$') ||
                members_is_among(method->name, OF_OBJECT) || is_overridden(&seen, method))
                continue;
            VEC_PUSH(&seen, method);
            if (!(method->flags & JAVA_SYNTHETIC))
                VEC_PUSH(&all, method);
        }
    }
    VEC_FREE(&seen);
    VEC_FREE(&line);
    return all;
}

static bool is_visible(const struct java_method *method)
{
    return method->flags & (JAVA_PUBLIC | JAVA_PROTECTED);
}

static bool is_hook(const struct java_method *method, bool is_listener)
{
    if (method->flags & JAVA_FINAL || !is_visible(method) || method->discouraged)
        return false;
    if (members_begins_with(method->name, "on "))
        return method->is_empty || is_listener;
    return method->is_empty && (is_listener || !(method->flags & JAVA_PUBLIC));
}

/* The overloads of a hook usually end by calling the shortest. */
static bool has_shorter(const MethodVec *all, const struct java_method *hook, bool is_listener)
{
    VEC_FOREACH (other, all) {
        if (strcmp((*other)->name, hook->name) == 0 && (*other)->types.len < hook->types.len &&
            ((*other)->flags & JAVA_ABSTRACT || is_hook(*other, is_listener)))
            return !hook->is_empty;
    }
    return false;
}

MethodVec members_callbacks(const struct javap *javap, const struct java_class *class,
                            bool is_listener)
{
    MethodVec all = members_all(javap, class), callbacks = {0};
    VEC_FOREACH (method, &all) {
        if ((*method)->flags & JAVA_ABSTRACT ||
            (is_hook(*method, is_listener) && !has_shorter(&all, *method, is_listener)))
            VEC_PUSH(&callbacks, *method);
    }
    VEC_FREE(&all);
    return callbacks;
}

bool members_is_work(const struct java_method *method)
{
    return members_is_among(method->name, "run call doInBackground ");
}

bool members_can_extend(const struct javap *javap, const struct java_class *class)
{
    MethodVec all = members_all(javap, class);
    bool can = class->flags & JAVA_PUBLIC && !(class->flags & JAVA_FINAL);
    VEC_FOREACH (method, &all)
        can = can && (is_visible(*method) || !((*method)->flags & JAVA_ABSTRACT));
    VEC_FREE(&all);
    return can;
}

bool members_is_listener(const struct javap *javap, const struct java_class *class)
{
    static const char *const endings[] = {"Listener", "Callback",   "Callbacks",
                                          "Observer", "Subscriber", "Watcher"};
    if (!members_can_extend(javap, class))
        return false;
    bool by_name = false, by_shape = class->flags & JAVA_ABSTRACT, has_abstract = false;
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        by_name |= text_ends_with(class->name, endings[i]);
    MethodVec callbacks = members_callbacks(javap, class, true);
    VEC_FOREACH (each, &callbacks) {
        const struct java_method *method = *each;
        if (!(method->flags & JAVA_ABSTRACT))
            continue;
        has_abstract = true;
        /* What has to answer, or is told to do something, is a collaborator. */
        if (!members_is_work(method) && !members_begins_with(method->name, "on ") &&
            (strcmp(method->result, "void") != 0 ||
             members_begins_with(method->name, "close write execute set ")))
            by_shape = false;
    }
    if (!(class->flags & JAVA_INTERFACE) && callbacks.len > MOST_SHAPED_CALLBACKS)
        by_shape = false;
    bool is_listener = callbacks.len && (by_name || (by_shape && has_abstract));
    VEC_FREE(&callbacks);
    return is_listener;
}
