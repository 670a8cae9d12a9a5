#include "format/dot_text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/percent.h"
#include "base/text.h"

enum {
    LONGEST_PIECE = 4000 /* Graphviz's scanner gives up on 16 KiB without a backslash */
};

static const char blanks[] = " \t";

static bool is_shown(const char *character, size_t len)
{
    if (len == 1)
        return isprint((unsigned char)*character) && (unsigned char)*character < 0x80;
    AUTO_FREE char *alone = xstrndup(character, len), *clean = text_clean(alone);
    return len && strcmp(alone, clean) == 0 && strcmp(alone, "\xc2\xa0") != 0;
}

void dot_text_encode(struct strbuf *out, const char *name, const char *reserved)
{
    const char *end = name + strlen(name);
    strbuf_add(out, "");
    for (const char *at = name; at < end;) {
        uint32_t code;
        size_t len = text_utf8_next(at, (size_t)(end - at), &code);
        bool plain =
            is_shown(at, len) && !strchr(reserved, *at) &&
            !(*at == ' ' && (at == name || !at[1])) &&
            !(*at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2]));
        for (len = MAX(len, 1); len; len--, at++) {
            if (plain)
                strbuf_addc(out, *at);
            else
                strbuf_addf(out, "%%%02X", (unsigned char)*at);
        }
    }
}

static void trim(const char **text, size_t *len)
{
    while (*len && strchr(blanks, **text))
        ++*text, --*len;
    while (*len && strchr(blanks, (*text)[*len - 1]))
        --*len;
}

Sym dot_text_decode(const char *text, size_t len)
{
    trim(&text, &len);
    AUTO_FREE char *name = percent_decode(text, len);
    return sym_intern(name);
}

static bool looks_like_entity(const char *ampersand)
{
    const char *at = ampersand + 1;
    while (isalnum((unsigned char)*at) || *at == '#')
        at++;
    return *at == ';';
}

void dot_text_quote(struct strbuf *out, const char *text)
{
    strbuf_addc(out, '"');
    size_t piece = 0;
    for (const char *at = text; *at; at++) {
        if (++piece > LONGEST_PIECE && (*at & 0xc0) != 0x80) {
            strbuf_add(out, "\\\n");
            piece = 0;
        }
        if (*at == '"' || *at == '\\')
            strbuf_addf(out, "\\%c", *at);
        else if (*at == '\n')
            strbuf_add(out, "\\n");
        else if (*at == '&' && looks_like_entity(at))
            strbuf_add(out, "&amp;");
        else
            strbuf_addc(out, *at);
    }
    strbuf_addc(out, '"');
}

/* Appends the character at `at`, and returns how many bytes spelled it. */
static size_t add_character(struct strbuf *line, const char *at)
{
    static const struct {
        const char *spelled;
        char meant;
    } known[] = {{"&amp;", '&'},   {"&lt;", '<'},   {"&gt;", '>'},   {"&quot;", '"'},
                 {"&apos;", '\''}, {"&#39;", '\''}, {"&nbsp;", ' '}, {"\xc2\xa0", ' '}};
    for (size_t i = 0; (*at == '&' || *at == '\xc2') && i < COUNT_OF(known); i++) {
        if (text_starts_with(at, known[i].spelled)) {
            strbuf_addc(line, known[i].meant);
            return strlen(known[i].spelled);
        }
    }
    strbuf_addc(line, *at);
    return 1;
}

static void end_line(struct strbuf *line, StrVec *lines)
{
    const char *text = strbuf_text(line);
    size_t len = line->len;
    trim(&text, &len);
    if (len)
        strvec_take(lines, xstrndup(text, len));
    strbuf_truncate(line, 0);
}

void dot_text_lines(const char *label, bool html, StrVec *lines)
{
    CLEANUP(strbuf_free) struct strbuf line = {0};
    for (const char *at = label; *at;) {
        if (html && *at == '<') {
            if (strncasecmp(at, "<br", strlen("<br")) == 0)
                end_line(&line, lines);
            at += strcspn(at, ">");
            at += *at != '\0';
        } else if (*at == '\n') {
            if (html)
                strbuf_addc(&line, ' ');
            else
                end_line(&line, lines);
            at++;
        } else if (!html && *at == '\\' && at[1] && strchr("nlr\\", at[1])) {
            if (at[1] == '\\')
                strbuf_addc(&line, '\\');
            else
                end_line(&line, lines);
            at += 2;
        } else {
            at += add_character(&line, at);
        }
    }
    end_line(&line, lines);
}

void dot_text_quote_list(struct strbuf *out, const SymVec *names)
{
    CLEANUP(strbuf_free) struct strbuf list = {0};
    VEC_FOREACH (name, names) {
        strbuf_join(&list, " ", "");
        dot_text_encode(&list, sym_name(*name), " ");
    }
    dot_text_quote(out, strbuf_text(&list));
}

void dot_text_read_list(const char *attribute, SymVec *names)
{
    CLEANUP(strvec_free) StrVec lines = {0};
    dot_text_lines(attribute, false, &lines);
    VEC_FOREACH (line, &lines) {
        for (const char *at = *line; *at; at += strspn(at, blanks)) {
            size_t len = strcspn(at, blanks);
            VEC_PUSH(names, dot_text_decode(at, len));
            at += len;
        }
    }
}
