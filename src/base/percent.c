#include "base/percent.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void percent_encode(struct strbuf *out, const char *text)
{
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte <= ' ' || byte == 0x7f || strchr("%/=", byte))
            strbuf_addf(out, "%%%02X", byte);
        else
            strbuf_addc(out, *text);
    }
}

char *percent_decode(const char *text, size_t len)
{
    char *out = xmalloc(len + 1);
    size_t used = 0;
    for (size_t i = 0; i < len; i++) {
        long byte = 0;
        if (text[i] == '%' && i + 2 < len && isxdigit((unsigned char)text[i + 1]) &&
            isxdigit((unsigned char)text[i + 2]))
            byte = strtol((char[]){text[i + 1], text[i + 2], '\0'}, NULL, 16);
        out[used++] = (char)(byte ? byte : text[i]);
        i += byte ? 2 : 0;
    }
    out[used] = '\0';
    return out;
}
