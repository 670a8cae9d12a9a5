#include "purpose/source.h"

#include <string.h>

#include "base/text.h"
#include "base/textfile.h"

struct purpose *source_parse(const struct strbuf *source, const char *name, struct error *error)
{
    char *text = textfile_decode(name, strbuf_text(source), source->len, error);
    struct purpose *purpose = text ? purpose_parse(name, text, error) : NULL;
    free(text);
    return purpose;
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

static void remove_bytes(struct strbuf *bytes, size_t number)
{
    size_t start = strncmp(bytes->at, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    while (--number)
        start = after_line(bytes->at, start);
    size_t end = after_line(bytes->at, start);
    memmove(bytes->at + start, bytes->at + end, bytes->len - end + 1);
    bytes->len -= end - start;
}

/* UTF-16 and UTF-32 are edited as text, and everything else as bytes. */
static void edit(struct strbuf *source, const char *added, size_t removed)
{
    struct strbuf wide = {0};
    const char *start = strbuf_text(source);
    if (strlen(start) < source->len || text_starts_with(start, "\xff\xfe") ||
        text_starts_with(start, "\xfe\xff")) {
        struct error unreadable = {0};
        char *text = textfile_decode("", source->at, source->len, &unreadable);
        wide = *source;
        *source = (struct strbuf){0};
        strbuf_add(source, text ? text : "");
        free(text);
        error_clear(&unreadable);
    }
    if (added)
        append_bytes(source, added);
    else
        remove_bytes(source, removed);
    if (wide.len) {
        size_t len;
        char *bytes = textfile_encode_like(source->at, wide.at, wide.len, &len);
        strbuf_truncate(source, 0);
        strbuf_addn(source, bytes, len);
        free(bytes);
        strbuf_free(&wide);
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
