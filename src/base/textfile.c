#include "base/textfile.h"

#include <iconv.h>
#include <string.h>

#include "base/file.h"
#include "base/strbuf.h"
#include "base/text.h"

struct encoding {
    const char *name; /* iconv's; NULL for UTF-8 */
    size_t mark_len;
};

static struct encoding detect(const char *bytes, size_t len)
{
    static const struct {
        const char *mark;
        struct encoding encoding;
    } marks[] = {
        {"\xff\xfe\0\0", {"UTF-32LE", 4}}, {"\0\0\xfe\xff", {"UTF-32BE", 4}},
        {"\xff\xfe", {"UTF-16LE", 2}},     {"\xfe\xff", {"UTF-16BE", 2}},
        {"\xef\xbb\xbf", {NULL, 3}},
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (len >= marks[i].encoding.mark_len &&
            memcmp(bytes, marks[i].mark, marks[i].encoding.mark_len) == 0)
            return marks[i].encoding;
    /* Every format begins with an ASCII character, which gives unmarked UTF-16 away. */
    if (len >= 2 && len % 2 == 0 && !bytes[0] != !bytes[1])
        return (struct encoding){bytes[0] ? "UTF-16LE" : "UTF-16BE", 0};
    return (struct encoding){0};
}

static bool convert(const char *to, const char *from, const char *bytes, size_t len,
                    struct strbuf *out)
{
    if (!to || !from) {
        strbuf_addn(out, bytes, len);
        return true;
    }
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = len * 4;
    VEC_RESERVE(out, out->len + room + 1);
    char *in = (char *)bytes, *end = out->at + out->len;
    bool whole = iconv(converter, &in, &len, &end, &room) != (size_t)-1;
    iconv_close(converter);
    out->len = (size_t)(end - out->at);
    *end = '\0';
    return whole;
}

/* A careless conversion leaves CR CR LF. */
static bool leads_to_line_feed(const char *rest, size_t len)
{
    return (len >= 1 && rest[0] == '\n') || (len >= 2 && rest[0] == '\r' && rest[1] == '\n');
}

static char *normalise(const char *bytes, size_t len)
{
    struct strbuf text = {0};
    VEC_RESERVE(&text, len + 1);
    strbuf_add(&text, "");
    for (size_t i = 0; i < len;) {
        uint32_t code = 0;
        size_t size = text_utf8_next(bytes + i, len - i, &code);
        unsigned char byte = (unsigned char)bytes[i];
        if (!size)
            strbuf_addn(&text, (char[]){(char)(0xc0 | byte >> 6), (char)(0x80 | (byte & 0x3f))}, 2);
        else if (byte == '\r' && !leads_to_line_feed(bytes + i + 1, len - i - 1))
            strbuf_addc(&text, '\n');
        else if (byte != '\r' && code != 0xfeff && !(byte == 0x1a && i + 1 == len))
            strbuf_addn(&text, bytes + i, size);
        i += MAX(size, 1);
    }
    return strbuf_take(&text);
}

char *textfile_decode(const char *name, const char *bytes, size_t len, struct error *error)
{
    struct encoding encoding = detect(bytes, len);
    CLEANUP(strbuf_free) struct strbuf wide = {0};
    bool whole = true;
    if (encoding.name) {
        whole = convert("UTF-8", encoding.name, bytes, len, &wide);
        bytes = strbuf_text(&wide);
        len = wide.len;
    }
    if (whole && !(len && memchr(bytes, '\0', len)))
        return normalise(bytes, len);
    error_put(error, STATUS_USAGE, "%s: this is not a text file; save it as UTF-8", name);
    return NULL;
}

char *textfile_read(const char *path, size_t most, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    if (!file_read(path, most, &bytes, error))
        return NULL;
    return textfile_decode(path, bytes.at, bytes.len, error);
}

char *textfile_encode_like(const char *text, const char *like, size_t like_len, size_t *len)
{
    struct encoding encoding = detect(like, like_len);
    CLEANUP(strbuf_free) struct strbuf old = {0}, lines = {0}, out = {0};
    convert("UTF-8", encoding.name, like, like_len, &old);
    bool crlf = strstr(strbuf_text(&old), "\r\n");
    for (; *text; text++) {
        if (*text == '\n' && crlf)
            strbuf_addc(&lines, '\r');
        strbuf_addc(&lines, *text);
    }
    strbuf_addn(&out, like, encoding.mark_len);
    convert(encoding.name, "UTF-8", strbuf_text(&lines), lines.len, &out);
    *len = out.len;
    return strbuf_take(&out);
}
