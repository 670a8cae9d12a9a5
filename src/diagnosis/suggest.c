#include "diagnosis/causes.h"

#include <ctype.h>
#include <string.h>

#include "base/words.h"

void suggest_summary(struct experiment *experiment, enum advice_kind kind, const char *format, ...)
{
    free(experiment->advice->summary);
    experiment->advice->summary = XASPRINTF_ARGS(format);
    experiment->advice->kind = kind;
}

bool suggest(struct experiment *experiment, char *lines, const char *why, ...)
{
    struct suggestion suggestion = {0};
    char *rest = NULL;
    for (char *line = lines ? strtok_r(lines, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest))
        strvec_push(&suggestion.lines, line);
    free(lines);
    if (!experiment->run_source->accepts(experiment->run_source->context, &suggestion.lines)) {
        strvec_free(&suggestion.lines);
        return false;
    }
    suggestion.why = XASPRINTF_ARGS(why);
    VEC_PUSH(&experiment->advice->suggestions, suggestion);
    return true;
}

char *suggest_add(struct strbuf *lines, const char *verb, const Sym *names, size_t count,
                  const char *ending)
{
    size_t start = lines->len;
    strbuf_add(lines, verb);
    for (size_t i = 0; i < count && names[i]; i++)
        words_append(lines, sym_name(names[i]));
    strbuf_add(lines, ending);
    /* A name with a line break cannot be written in a purpose; this has it refused. */
    for (char *at = lines->at + start; (at = strpbrk(at, "\r\n"));)
        *at = '?';
    strbuf_addc(lines, '\n');
    return lines->at;
}

char *suggest_line(const char *verb, const Sym *names, size_t count)
{
    return suggest_add(&(struct strbuf){0}, verb, names, count, "");
}

/* Such as onSuccessOrFailure. */
static Sym merged_name(const Sym *names, size_t count)
{
    /* The common start, as far as whole words of a camelCase name go. */
    const char *first = sym_name(names[0]);
    size_t common = strlen(first);
    for (size_t i = 1; i < count; i++)
        while (common && (strncmp(first, sym_name(names[i]), common) != 0 ||
                          !isupper((unsigned char)first[common])))
            common--;
    CLEANUP(strbuf_free) struct strbuf name = {0};
    for (size_t i = 0; i < count; i++) {
        const char *rest = sym_name(names[i]) + (i ? common : 0);
        if (i && *rest)
            strbuf_addf(&name, "Or%c", toupper((unsigned char)*rest++));
        for (; *rest; rest++)
            strbuf_addc(&name, (char)(*rest == '/' ? '_' : *rest));
    }
    return sym_intern(strbuf_text(&name));
}

char *suggest_merge_command(const Sym *names, size_t count)
{
    CLEANUP(strbuf_free) struct strbuf ending = {0};
    strbuf_add(&ending, " as");
    words_append(&ending, sym_name(merged_name(names, count)));
    return suggest_add(&(struct strbuf){0}, "merge", names, count, ending.at);
}
