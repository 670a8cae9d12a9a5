#include "purpose/source.h"

#include <string.h>

#include "base/text.h"
#include "base/textfile.h"
#include "base/words.h"

struct purpose *source_parse(const struct strbuf *source, const char *name, struct error *error)
{
    AUTO_FREE char *text = textfile_decode(name, strbuf_text(source), source->len, error);
    return text ? purpose_parse(name, text, error) : NULL;
}

static void append_bytes(struct strbuf *bytes, const char *line)
{
    const char *text = strbuf_text(bytes);
    const char *end = strstr(text, "\r\n") ? "\r\n" : "\n";
    if (text_ends_with(text, "\x1a")) /* DOS's end of file */
        strbuf_truncate(bytes, bytes->len - 1);
    if (bytes->len && !strchr("\r\n", text[bytes->len - 1]))
        strbuf_add(bytes, end);
    strbuf_addf(bytes, "%s%s", line, end);
}

static size_t after_line(const char *text, size_t at)
{
    at += strcspn(text + at, "\r\n");
    size_t returns = strspn(text + at, "\r");
    if (returns <= 2 && text[at + returns] == '\n')
        return at + returns + 1;
    return at + (returns > 0);
}

/* Where the line's comment begins, with the blanks before it, or else where the line ends. */
static size_t words_end(const char *line)
{
    size_t len = strcspn(line, "\r\n");
    for (size_t at = 0; at < len; at++) {
        if (!strchr(" \t", line[at]) || line[at + strspn(line + at, " \t")] != '#')
            continue;
        AUTO_FREE char *before = xstrndup(line, at);
        CLEANUP(strvec_free) StrVec words = {0};
        CLEANUP(error_clear) struct error open_quote = {0};
        if (words_split(before, &words, &open_quote))
            return at;
    }
    return len;
}

/* Removes the line if `line` is NULL. */
static void replace_bytes(struct strbuf *bytes, size_t number, const char *line)
{
    size_t start = strncmp(bytes->at, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    while (--number)
        start = after_line(bytes->at, start);
    size_t end = line ? start + words_end(bytes->at + start) : after_line(bytes->at, start);
    AUTO_FREE char *rest = xstrdup(bytes->at + end);
    strbuf_truncate(bytes, start);
    strbuf_addf(bytes, "%s%s", line ? line : "", rest);
}

/* UTF-16 and UTF-32 are edited as text, and everything else as bytes. */
static void edit(struct strbuf *source, const char *line, size_t number)
{
    CLEANUP(strbuf_free) struct strbuf wide = {0};
    const char *start = strbuf_text(source);
    if (strlen(start) < source->len || text_starts_with(start, "\xff\xfe") ||
        text_starts_with(start, "\xfe\xff")) {
        CLEANUP(error_clear) struct error unreadable = {0};
        AUTO_FREE char *text = textfile_decode("", source->at, source->len, &unreadable);
        wide = *source;
        *source = (struct strbuf){0};
        strbuf_add(source, text ? text : "");
    }
    if (number)
        replace_bytes(source, number, line);
    else
        append_bytes(source, line);
    if (wide.len) {
        size_t len;
        AUTO_FREE char *bytes = textfile_encode_like(source->at, wide.at, wide.len, &len);
        strbuf_truncate(source, 0);
        strbuf_addn(source, bytes, len);
    }
}

void source_append(struct strbuf *source, const char *line)
{
    edit(source, line, 0);
}

void source_remove(struct strbuf *source, size_t number)
{
    edit(source, NULL, number);
}

void source_replace(struct strbuf *source, size_t number, const char *line)
{
    edit(source, line, number);
}
