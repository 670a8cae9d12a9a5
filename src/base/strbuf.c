#include "base/strbuf.h"

#include <string.h>

#include "base/vec.h"

void strbuf_addn(struct strbuf *buf, const char *bytes, size_t len)
{
    VEC_RESERVE(buf, buf->len + len + 1);
    if (len)
        memcpy(buf->at + buf->len, bytes, len);
    buf->len += len;
    buf->at[buf->len] = '\0';
}

void strbuf_add(struct strbuf *buf, const char *text)
{
    strbuf_addn(buf, text, strlen(text));
}

void strbuf_addc(struct strbuf *buf, char byte)
{
    strbuf_addn(buf, &byte, 1);
}

void strbuf_addf(struct strbuf *buf, const char *format, ...)
{
    AUTO_FREE char *text = XASPRINTF_ARGS(format);
    strbuf_add(buf, text);
}

void strbuf_join(struct strbuf *buf, const char *separator, const char *text)
{
    if (buf->len)
        strbuf_add(buf, separator);
    strbuf_add(buf, text);
}

void strbuf_truncate(struct strbuf *buf, size_t len)
{
    if (len < buf->len) {
        buf->len = len;
        buf->at[len] = '\0';
    }
}

const char *strbuf_text(const struct strbuf *buf)
{
    return buf->at ? buf->at : "";
}

char *strbuf_take(struct strbuf *buf)
{
    char *text = buf->at ? buf->at : xstrdup("");
    *buf = (struct strbuf){0};
    return text;
}

void strbuf_free(struct strbuf *buf)
{
    VEC_FREE(buf);
}
