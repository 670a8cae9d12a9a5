#include "model/findings/expectation.h"

#include <string.h>
#include <strings.h>

#include "base/strbuf.h"
#include "base/words.h"

static const char *const form_words[] = {[EXPECT_FOLLOWS] = "",
                                         [EXPECT_NO] = "no",
                                         [EXPECT_ALLOWED] = "allowed",
                                         [EXPECT_ONCE] = "once"};

static const char *const usages[] = {
    [EXPECT_FOLLOWS] = "NAME... after NAME... [until NAME...]",
    [EXPECT_NO] = "no NAME... after NAME... [until NAME...]",
    [EXPECT_ALLOWED] = "allowed CALLIN after NAME... [until NAME...]",
    [EXPECT_ONCE] = "once NAME [per NAME...]",
};

static bool is_keyword(const char *word)
{
    static const char *const keywords[] = {"after", "per", "until", "unless"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (strcasecmp(word, keywords[i]) == 0)
            return true;
    return false;
}

/* Reads the names up to the next keyword. The first is a name even if it looks like a keyword. */
static void read_names(const StrVec *words, size_t *at, SymVec *names)
{
    while (*at < words->len && !(names->len && is_keyword(words->at[*at])))
        VEC_PUSH(names, sym_intern(words->at[(*at)++]));
}

static void read_clause(const StrVec *words, size_t *at, const char *keyword, SymVec *names)
{
    if (*at + 1 < words->len && strcasecmp(words->at[*at], keyword) == 0) {
        ++*at;
        read_names(words, at, names);
    }
}

bool expectation_parse(struct expectation *expectation, const StrVec *words, struct error *error)
{
    *expectation = (struct expectation){0};
    for (enum expectation_form form = EXPECT_NO; form <= EXPECT_ONCE; form++)
        if (words->len && strcasecmp(words->at[0], form_words[form]) == 0)
            expectation->form = form;
    enum expectation_form form = expectation->form;
    size_t at = form != EXPECT_FOLLOWS;
    read_names(words, &at, &expectation->names);
    read_clause(words, &at, form == EXPECT_ONCE ? "per" : "after", &expectation->after);
    if (form != EXPECT_ONCE)
        read_clause(words, &at, "until", &expectation->until);
    read_clause(words, &at, "unless", &expectation->unless);
    size_t most_names = form == EXPECT_ONCE || form == EXPECT_ALLOWED ? 1 : SIZE_MAX;
    if (at == words->len && expectation->names.len && expectation->names.len <= most_names &&
        (form == EXPECT_ONCE || expectation->after.len))
        return true;
    return error_set(error, STATUS_USAGE, "write this as `expect %s [unless NAME...]`%s",
                     usages[form],
                     form == EXPECT_FOLLOWS ? ", or begin with `no`, `allowed` or `once`" : "");
}

void expectation_free(struct expectation *expectation)
{
    VEC_FREE(&expectation->names);
    VEC_FREE(&expectation->after);
    VEC_FREE(&expectation->until);
    VEC_FREE(&expectation->unless);
}

static void add_clause(struct strbuf *line, const char *keyword, const SymVec *names)
{
    if (names->len && *keyword)
        words_append(line, keyword);
    VEC_FOREACH (name, names)
        words_append(line, sym_name(*name));
}

Sym expectation_line(const struct expectation *expectation)
{
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_add(&line, "expect");
    add_clause(&line, form_words[expectation->form], &expectation->names);
    add_clause(&line, expectation->form == EXPECT_ONCE ? "per" : "after", &expectation->after);
    add_clause(&line, "until", &expectation->until);
    add_clause(&line, "unless", &expectation->unless);
    return sym_intern(line.at);
}

static bool begins_with_family(const char *event, const char *name, size_t len)
{
    return strncmp(event, name, len) == 0 && (event[len] == '\0' || event[len] == '/');
}

static bool means(const SymVec *names, Sym event, char mark)
{
    VEC_FOREACH (each, names) {
        const char *name = sym_name(*each);
        size_t len = strlen(name);
        if (begins_with_family(sym_name(event), name, len) ||
            (len && name[len - 1] == mark && begins_with_family(sym_name(event), name, len - 1)))
            return true;
    }
    return false;
}

bool expectation_means_callin(const SymVec *names, Sym callin, Sym result)
{
    return means(names, result ? sym_format("%s/%s", sym_name(callin), sym_name(result)) : callin,
                 '?');
}

bool expectation_means_callback(const SymVec *names, Sym callback)
{
    return means(names, callback, '!');
}
