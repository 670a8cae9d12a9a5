#include "scaffold/javap.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/proc.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "base/xalloc.h"
#include "link/jvm/jdk.h"
#include "link/launch.h"

enum {
    JAVA_ENUM = 0x4000
};

struct reader {
    struct javap *javap;
    struct java_class *class;
    struct java_method *method; /* the one that the lines are about, or NULL */
    const char *field;          /* likewise, its declaration */
    bool in_members, in_locals;
};

bool javap_is_name(const char *text)
{
    bool at_start = true;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool is_letter = *at >= 0x80 || isalpha(*at) || *at == '_' || *at == '$';
        if (!is_letter && (at_start || !(isdigit(*at) || *at == '.')))
            return false;
        at_start = *at == '.';
    }
    return !at_start;
}

/* The words of a declaration, without what stands in <>. */
static StrVec split(const char *text, size_t len)
{
    StrVec words = {0};
    CLEANUP(strbuf_free) struct strbuf word = {0};
    int depth = 0;
    for (size_t i = 0; i <= len; i++) {
        char byte = (char)(i < len ? text[i] : ' ');
        depth += (byte == '<') - (byte == '>');
        if (!depth && !strchr(" ,;>", byte))
            strbuf_addc(&word, byte);
        else if (!depth && byte != '>' && word.len)
            strvec_take(&words, strbuf_take(&word));
    }
    return words;
}

/* public class java.util.Stack<E extends java.lang.Object> extends java.util.Vector<E> */
static void read_heading(struct reader *reader, const char *line)
{
    CLEANUP(strvec_free) StrVec words = split(line, strlen(line));
    size_t at = 0;
    while (at < words.len && strcmp(words.at[at], "class") != 0 &&
           strcmp(words.at[at], "interface") != 0)
        at++;
    if (++at < words.len && javap_is_name(words.at[at])) {
        struct java_class *class = xcalloc(1, sizeof *class);
        class->name = xstrdup(words.at[at]);
        AUTO_FREE char *generic = xasprintf(" %s<", class->name);
        const char *first = strchr(line, '<'), *own = strstr(line, generic);
        class->is_generic = own && own + strlen(generic) - 1 == first;
        while (++at < words.len) {
            const char *word = words.at[at];
            if (strcmp(word, "extends") != 0 && strcmp(word, "implements") != 0 &&
                strcmp(word, "java.lang.Object") != 0)
                strvec_push(&class->supers, word);
        }
        VEC_PUSH(&reader->javap->classes, class);
        reader->class = class;
    }
}

/* public <T> void add(T, int) throws java.io.IOException; */
static void read_declaration(struct reader *reader, const char *line)
{
    const char *open = strchr(line, '('), *close = open ? strchr(open, ')') : NULL;
    reader->method = NULL;
    reader->field = open ? NULL : line;
    if (!close)
        return;
    CLEANUP(strvec_free) StrVec before = split(line, (size_t)(open - line));
    CLEANUP(strvec_free) StrVec parameters = split(open + 1, (size_t)(close - open - 1));
    const char *name = before.len ? VEC_LAST(&before) : "";
    if (javap_is_name(name)) {
        bool is_constructor = strcmp(name, reader->class->name) == 0;
        struct java_method method = {.name = is_constructor ? NULL : xstrdup(name),
                                     .result = xstrdup("void"),
                                     .thrown = xstrdup(strstr(close, "throws") ? close : "")};
        /* Primitives are in lower case, and classes have a package. */
        VEC_FOREACH (type, &parameters) {
            const char *dot = strchr(*type, '.');
            method.takes_variable |= isupper((unsigned char)**type) && (!dot || dot[1] == '.');
        }
        VEC_PUSH(&reader->class->methods, method);
        reader->method = &VEC_LAST(&reader->class->methods);
    }
}

/* Reads one type of a descriptor, such as [Ljava/io/File; */
static char *next_type(const char **at)
{
    static const char letters[] = "ZBCSIJFDV";
    static const char *const primitives[] = {"boolean", "byte",  "char",   "short", "int",
                                             "long",    "float", "double", "void"};
    size_t dimensions = strspn(*at, "[");
    *at += dimensions;
    struct strbuf type = {0};
    const char *letter = **at ? strchr(letters, **at) : NULL;
    if (letter) {
        strbuf_add(&type, primitives[letter - letters]);
    } else {
        for (*at += **at != '\0'; **at && **at != ';'; ++*at)
            strbuf_addc(&type, (char)(**at == '/' ? '.' : **at));
    }
    *at += **at != '\0';
    if (!javap_is_name(strbuf_text(&type))) {
        strbuf_truncate(&type, 0);
        strbuf_add(&type, "java.lang.Void");
    }
    while (dimensions--)
        strbuf_add(&type, "[]");
    return strbuf_take(&type);
}

static void read_descriptor(struct java_method *method, const char *at)
{
    for (at++; *at && *at != ')';) {
        strvec_take(&method->names, xasprintf("arg%zu", method->types.len));
        strvec_take(&method->types, next_type(&at));
    }
    at += *at != '\0';
    free(method->result);
    method->result = next_type(&at);
}

/* START LENGTH SLOT NAME SIGNATURE. The parameters have the first slots, after `this`. */
static void read_local(struct java_method *method, const char *line)
{
    CLEANUP(strvec_free) StrVec words = split(line, strlen(line));
    if (words.len == 5 && strcmp(words.at[0], "0") == 0 && javap_is_name(words.at[3])) {
        unsigned long slot = !(method->flags & JAVA_STATIC),
                      wanted = strtoul(words.at[2], NULL, 10);
        for (size_t i = 0; i < method->types.len; i++) {
            const char *type = method->types.at[i];
            if (slot == wanted) {
                free(method->names.at[i]);
                method->names.at[i] = xstrdup(words.at[3]);
            }
            slot += strcmp(type, "long") == 0 || strcmp(type, "double") == 0 ? 2 : 1;
        }
    }
}

static unsigned read_flags(const char *text)
{
    return (unsigned)strtoul(text + strlen("flags: ("), NULL, 16);
}

static void read_detail(struct reader *reader, const char *text)
{
    struct java_method *method = reader->method;
    if (text_ends_with(text, ":"))
        reader->in_locals = strcmp(text, "LocalVariableTable:") == 0;
    if (text_starts_with(text, "descriptor: ("))
        read_descriptor(method, strchr(text, '('));
    else if (text_starts_with(text, "flags: ("))
        method->flags = read_flags(text);
    else if (strcmp(text, "0: return") == 0)
        method->is_empty = true;
    else if (strcmp(text, "Deprecated: true") == 0 ||
             text_starts_with(text, "android.compat.annotation.UnsupportedAppUsage") ||
             text_starts_with(text, "android.annotation.SystemApi") ||
             text_starts_with(text, "android.annotation.TestApi"))
        method->discouraged = true;
    else if (reader->in_locals)
        read_local(method, text);
}

static void read_constant(struct reader *reader)
{
    CLEANUP(strvec_free) StrVec words = split(reader->field, strlen(reader->field));
    if (!reader->class->constant && words.len && javap_is_name(VEC_LAST(&words)))
        reader->class->constant = xstrdup(VEC_LAST(&words));
}

static void read_line(struct reader *reader, const char *line)
{
    size_t indent = strspn(line, " ");
    const char *text = line + indent;
    if (text_starts_with(line, "Classfile ")) {
        *reader = (struct reader){.javap = reader->javap};
    } else if (!reader->class) {
        if (!indent)
            read_heading(reader, line);
    } else if (!indent) {
        reader->in_members = strcmp(line, "{") == 0;
    } else if (!reader->in_members) {
        if (indent == 2 && text_starts_with(text, "flags: (") && !reader->class->flags)
            reader->class->flags = read_flags(text);
    } else if (indent == 2) {
        reader->in_locals = false;
        read_declaration(reader, text);
    } else if (reader->method) {
        read_detail(reader, text);
    } else if (reader->field && text_starts_with(text, "flags: (") &&
               read_flags(text) & JAVA_ENUM) {
        read_constant(reader);
    }
}

static bool run(struct javap *javap, const StrVec *names, struct error *error)
{
    char *program = jdk_program("javap", JDK_OLDEST, error);
    if (!program)
        return false;
    CLEANUP(strvec_free) StrVec argv = {0};
    strvec_take(&argv, program);
    LAUNCH_ADD(&argv, "-J-XX:TieredStopAtLevel=1", "-package", "-verbose", "-classpath");
    strvec_take(&argv,
                javap->classpath->len ? jdk_classpath(javap->classpath) : xstrdup("/dev/null"));
    strvec_extend(&argv, names);
    CLEANUP(proc_job_free) struct proc_job job = {.spec = {.argv = argv.at}};
    bool ok = jdk_run(&job, javap->progress, NULL, error);
    struct reader reader = {.javap = javap};
    char *rest = NULL;
    for (char *line = ok && job.out.len ? strtok_r(job.out.at, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest))
        read_line(&reader, line);
    return ok;
}

static void want(const struct javap *javap, const StrVec *names, StrVec *wanted)
{
    VEC_FOREACH (name, names) {
        bool is_new = javap_is_name(*name) && !javap_find(javap, *name);
        VEC_FOREACH (other, wanted)
            is_new = is_new && strcmp(*other, *name) != 0;
        if (is_new)
            strvec_push(wanted, *name);
    }
}

bool javap_read(struct javap *javap, const StrVec *names, struct error *error)
{
    CLEANUP(strvec_free) StrVec wanted = {0};
    bool ok = true;
    want(javap, names, &wanted);
    while (ok && wanted.len) {
        size_t first = javap->classes.len;
        ok = run(javap, &wanted, error);
        strvec_free(&wanted);
        for (size_t i = first; i < javap->classes.len; i++)
            want(javap, &javap->classes.at[i]->supers, &wanted);
    }
    return ok;
}

const struct java_class *javap_find(const struct javap *javap, const char *name)
{
    VEC_FOREACH (class, &javap->classes)
        if (strcmp((*class)->name, name) == 0)
            return *class;
    return NULL;
}

void javap_free(struct javap *javap)
{
    VEC_FOREACH (each, &javap->classes) {
        struct java_class *class = *each;
        VEC_FOREACH (method, &class->methods) {
            free(method->name);
            free(method->result);
            free(method->thrown);
            strvec_free(&method->types);
            strvec_free(&method->names);
        }
        VEC_FREE(&class->methods);
        strvec_free(&class->supers);
        free(class->constant);
        free(class->name);
        free(class);
    }
    VEC_FREE(&javap->classes);
}
