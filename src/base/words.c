#include "base/words.h"

#include <string.h>

#include "base/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"

static size_t blank_len(const char *at)
{
    if (text_starts_with(at, NO_BREAK_SPACE))
        return strlen(NO_BREAK_SPACE);
    return *at && strchr(" \t\r\n\v\f", *at);
}

/* Returns the end of the word, or NULL where a quote is not closed. */
static const char *read_word(const char *at, struct strbuf *word)
{
    char quote = '\0';
    for (; *at && (quote || !blank_len(at)); at++) {
        if (*at == quote)
            quote = '\0';
        else if (!quote && (*at == '"' || *at == '\''))
            quote = *at;
        else if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1]))))
            strbuf_addc(word, *++at);
        else
            strbuf_addc(word, *at);
    }
    return quote ? NULL : at;
}

bool words_split(const char *line, StrVec *words, struct error *error)
{
    for (;;) {
        while (blank_len(line))
            line += blank_len(line);
        if (!*line || *line == '#')
            return true;
        CLEANUP(strbuf_free) struct strbuf word = {0};
        line = read_word(line, &word);
        if (!line)
            return error && error_set(error, STATUS_USAGE,
                                      "a quote is not closed; close it, or put a \\ before it");
        strvec_take(words, strbuf_take(&word));
    }
}

void words_append(struct strbuf *line, const char *word)
{
    if (line->len)
        strbuf_addc(line, ' ');
    if (*word && *word != '#' && !strpbrk(word, " \t\r\n\v\f\"'\\") &&
        !strstr(word, NO_BREAK_SPACE)) {
        strbuf_add(line, word);
        return;
    }
    strbuf_addc(line, '\'');
    for (; *word; word++) {
        if (*word == '\'')
            strbuf_add(line, "'\\'");
        strbuf_addc(line, *word);
    }
    strbuf_addc(line, '\'');
}

char *words_join(const StrVec *words, size_t first)
{
    struct strbuf line = {0};
    for (size_t i = first; i < words->len; i++)
        words_append(&line, words->at[i]);
    return strbuf_take(&line);
}
