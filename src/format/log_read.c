#include "format/log_read.h"

#include <ctype.h>
#include <string.h>

#include "base/caps.h"
#include "base/text.h"
#include "base/textfile.h"
#include "format/log_event.h"
#include "format/log_prefix.h"

enum {
    MOST_PREFIXES = 12
};

static bool is_known(const struct vocabulary *vocabulary, const struct event *event)
{
    return event->kind == EVENT_WAIT || (event->name && vocabulary_knows(vocabulary, event->name));
}

/* Takes out the colours of a log that was meant for a terminal, and the blanks at the end. A
 * no-break space becomes a plain one. */
static void tidy(char *text)
{
    size_t len = 0;
    for (const char *at = text; *at; at++) {
        size_t colour = text_starts_with(at, "\033[") ? 2 + strspn(at + 2, "0123456789;") : 0;
        if (colour && at[colour] == 'm') {
            at += colour;
        } else if (text_starts_with(at, "\xc2\xa0")) {
            text[len++] = ' ';
            at++;
        } else {
            text[len++] = *at;
        }
    }
    while (len && strchr(" \t\r", text[len - 1]))
        len--;
    text[len] = '\0';
}

static void cut_tag(char *message)
{
    char *open = strrchr(message, '(');
    if (open && open - message >= 2 && text_starts_with(open - 2, "  ("))
        open[-2] = '\0';
}

/* Takes off one prefix after another, until the rest is an event or begins with none. */
static enum log_line_kind read_message(const struct vocabulary *vocabulary, struct log_line *line,
                                       char *at)
{
    bool named = false;
    for (size_t count = 0;; count++) {
        at += strspn(at, " \t");
        line->message = at;
        log_event_clear(&line->event);
        bool formed = log_event_message(at, vocabulary, &line->event);
        bool known = is_known(vocabulary, &line->event);
        if (formed && known)
            return LOG_EVENT;
        struct log_prefix prefix = log_prefix_find(at);
        /* A name is a logger's only once a line, after another prefix, and if it is no event's. */
        if (!prefix.len || count == MOST_PREFIXES ||
            (prefix.kind == PREFIX_NAME && (named || !count || known)))
            return !*at ? LOG_HEADER : formed ? LOG_UNKNOWN : LOG_TEXT;
        named |= prefix.kind == PREFIX_NAME;
        if (prefix.what)
            symvec_add(&line->prefixes, sym_intern(prefix.what));
        if (prefix.kind == PREFIX_HEADER)
            return LOG_HEADER;
        at += prefix.len;
        if (prefix.kind == PREFIX_TAG_AFTER)
            cut_tag(at);
    }
}

/* The plain form comes first, so no other form can change what a plain line means. False for a
 * blank line or a comment. */
static bool read_line(const struct vocabulary *vocabulary, struct log_line *line, char *text)
{
    line->text = line->message = text;
    bool plain = log_event_plain(text, &line->event, &line->fault);
    if (plain && (!line->event.name || is_known(vocabulary, &line->event)))
        return line->event.name;
    tidy(text);
    line->kind = read_message(vocabulary, line, text);
    if (line->prefixes.len || line->event.is_call)
        error_clear(&line->fault);
    return true;
}

bool log_read_bytes(const char *name, const char *bytes, size_t len,
                    const struct vocabulary *vocabulary,
                    bool (*take)(void *context, const struct log_line *line), void *context,
                    struct error *error)
{
    AUTO_FREE char *text = textfile_decode(name, bytes, len, error);
    char *rest = text;
    bool ok = text, going = true;
    for (size_t number = 1; ok && going && rest; number++) {
        struct log_line line = {LOG_EVENT, .event.line = number};
        char *at = strsep(&rest, "\n");
        if (strlen(at) > CAP_LINE_BYTES)
            ok = error_set(error, STATUS_USAGE,
                           "%s:%zu: the line is over the limit of %d bytes; write one event a line",
                           name, number, CAP_LINE_BYTES);
        else if (read_line(vocabulary, &line, at))
            going = take(context, &line);
        log_event_clear(&line.event);
        error_clear(&line.fault);
        VEC_FREE(&line.prefixes);
    }
    return ok;
}

static bool is_in_word(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_';
}

/* The id after `KEY=` may be any value. One after another mark is a word, perhaps with hyphens. */
static char *id_at(const char *at, bool is_value)
{
    size_t len = 0;
    if (is_value && (*at == '"' || *at == '\'')) {
        const char quote[] = {*at++, '\0'};
        len = strcspn(at, quote);
    } else if (is_value) {
        len = strcspn(at, " \t\r,;)]}");
        len -= len && at[len - 1] == ':';
    } else {
        while (is_in_word(at[len]) || (at[len] == '-' && at[len + 1] != '>'))
            len++;
    }
    return len ? xstrndup(at, len) : NULL;
}

char *log_read_id(const struct log_line *line, const char *mark)
{
    const char *receiver = line->event.receiver;
    if (!mark || !*mark || strcmp(mark, ".") == 0)
        return receiver && ((mark && *mark) || log_event_is_id(receiver)) ? xstrdup(receiver)
                                                                          : NULL;
    AUTO_FREE char *before = xasprintf("%s%s", mark, is_in_word(mark[strlen(mark) - 1]) ? "=" : "");
    for (const char *at = line->text; (at = strstr(at, before)); at++)
        if (at == line->text || !is_in_word(*at) || !is_in_word(at[-1]))
            return id_at(at + strlen(before), text_ends_with(before, "="));
    return NULL;
}
