#include "protocol/message.h"

#include <string.h>

#include "base/caps.h"
#include "base/percent.h"
#include "base/text.h"

enum {
    MOST_QUOTED_BYTES = 120 /* enough to recognise a stray line */
};

static const struct form {
    const char *keyword;
    bool named; /* a name comes first */
    bool timed; /* it may have @ms */
} forms[] = {
    [MESSAGE_BLANK] = {"", false, false},
    [MESSAGE_HELLO] = {"hello", true, false},
    [MESSAGE_SYSTEM] = {"system", false, false},
    [MESSAGE_CALLIN] = {"callin", true, false},
    [MESSAGE_CALLBACK] = {"callback", true, true},
    [MESSAGE_READY] = {"ready", false, false},
    [MESSAGE_OK] = {"ok", false, true},
    [MESSAGE_ERR] = {"err", false, false},
    [MESSAGE_QUIET] = {"quiet", false, true},
    [MESSAGE_LOG] = {"log", false, false},
    [MESSAGE_FAIL] = {"fail", false, false},
};

const char *protocol_keyword(enum message_kind kind)
{
    return forms[kind].keyword;
}

static char *skip_spaces(char *at)
{
    return at + strspn(at, " ");
}

/* Reads `@ms=12` or `@ms=12.5`. A value that is no number says nothing. */
static void read_ms(const char *value, struct message *message)
{
    uint64_t ms = 0;
    for (; *value >= '0' && *value <= '9'; value++) {
        ms = MIN(ms * 10 + (uint64_t)(*value - '0'), UINT32_MAX);
        message->has_ms = true;
    }
    message->ms = (uint32_t)ms;
}

static void gather_rest(char *rest, bool timed, struct message *message)
{
    char *end = rest;
    for (char *word = rest, *next; *word; word = next) {
        size_t len = strcspn(word, " ");
        next = skip_spaces(word + len);
        if (timed && text_starts_with(word, "@ms=")) {
            read_ms(word + strlen("@ms="), message);
            continue;
        }
        if (end > rest)
            *end++ = ' ';
        memmove(end, word, len);
        end += len;
    }
    *end = '\0';
    message->rest = rest;
}

bool protocol_parse(char *line, size_t len, struct message *message, struct error *error)
{
    if (memchr(line, '\0', len))
        return error_set(error, STATUS_LINK, "sent a NUL byte; the link carries lines of UTF-8");
    char *at = skip_spaces(line + (text_starts_with(line, "\xef\xbb\xbf") ? 3 : 0));
    size_t word = strcspn(at, " "), kind = 0;
    while (kind < COUNT_OF(forms) &&
           (*forms[kind].keyword != *at || strncmp(forms[kind].keyword, at, word) != 0 ||
            forms[kind].keyword[word]))
        kind++;
    if (kind == COUNT_OF(forms))
        return error_set(error, STATUS_LINK,
                         "sent `%.*s%s`, which is no line of the protocol (other output belongs "
                         "on standard error)",
                         MOST_QUOTED_BYTES, at, strlen(at) > MOST_QUOTED_BYTES ? "..." : "");

    *message = (struct message){.kind = (enum message_kind)kind, .name = ""};
    at = skip_spaces(at + word);
    if (forms[kind].named) {
        if (!*at)
            return error_set(error, STATUS_LINK, "sent `%s` with no %s after it",
                             forms[kind].keyword, kind == MESSAGE_HELLO ? "version" : "name");
        char *end = at + strcspn(at, " ");
        message->name = at;
        at = skip_spaces(end);
        *end = '\0';
    }
    if (kind == MESSAGE_LOG)
        message->rest = at;
    else
        gather_rest(at, forms[kind].timed, message);
    return true;
}

static bool is_utf8(const char *text, size_t len)
{
    uint32_t code;
    for (size_t at = 0, width; at < len; at += width) {
        width = text_utf8_next(text + at, len - at, &code);
        if (!width)
            return false;
    }
    return true;
}

bool protocol_name(const char *spelled, size_t len, Sym *name, struct error *error)
{
    AUTO_FREE char *text = percent_decode(spelled, len);
    if (strlen(text) > CAP_NAME_BYTES)
        return error_set(error, STATUS_LINK,
                         "sent a name longer than the limit of %d bytes: %.40s...", CAP_NAME_BYTES,
                         text);
    if (!is_utf8(text, strlen(text)))
        return error_set(error, STATUS_LINK, "sent a name that is not UTF-8: %s", text);
    *name = sym_intern(text);
    return true;
}
