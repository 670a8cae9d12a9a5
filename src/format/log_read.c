#include "format/log_read.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

#include "base/caps.h"
#include "base/text.h"
#include "base/textfile.h"
#include "base/words.h"
#include "format/log_event.h"

enum {
    MOST_STARTS = 100 /* words that may stand before an event; this bounds the time for a line */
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

/* Reads a line of JSON or of logfmt into the event's keys and values. */
static void read_fields(const char *text, struct event *fields)
{
    json_t *object = *text == '{' ? json_loads(text, 0, NULL) : NULL, *value;
    const char *key;
    json_object_foreach(object, key, value)
    {
        char *shown = json_is_string(value) ? xstrdup(json_string_value(value))
                                            : json_dumps(value, JSON_ENCODE_ANY);
        strvec_push(&fields->keys, key);
        strvec_take(&fields->values, shown);
    }
    CLEANUP(strvec_free) StrVec words = {0};
    if (!object && text[strcspn(text, " =(")] == '=' && words_split(text, &words, NULL))
        VEC_FOREACH (word, &words)
            log_event_add_pair(fields, *word);
    if (fields->keys.len < words.len) /* The pairs only stand before a message. */
        log_event_clear(fields);
    json_decref(object);
}

/* Whether the word before `end` is one of a sentence, and not a level or a dotted name. If it is,
 * `end` moves to its start. */
static bool take_prose_word(const char *text, const char **end)
{
    const char *at = *end - (*end > text && (*end)[-1] == ' ');
    bool lower = false;
    for (; at > text && (isalpha((unsigned char)at[-1]) || at[-1] == '\''); at--)
        lower |= islower((unsigned char)at[-1]) != 0;
    *end = at;
    return lower && (at == text || at[-1] == ' ');
}

/* `will boil`, `state = open` and `about to close()` are no events. `door close()` is one, since
 * one word may be a logger's name. */
static bool ends_sentence(const char *text, const char *at, const struct event *event)
{
    bool bare = !event->is_call && !event->receiver && event->kind != EVENT_CALLIN &&
                event->kind != EVENT_CALLBACK;
    if (bare && at - text > 2 && (strchr("=,", at[-2]) || text_starts_with(at - 3, "->")))
        return true;
    return take_prose_word(text, &at) &&
           (bare || (islower((unsigned char)*at) && take_prose_word(text, &at)));
}

/* The event is the longest end of the message that has an event's form. */
static void find_event(const struct vocabulary *vocabulary, struct log_line *line)
{
    const char *text = line->message, *at = text, *unknown = NULL, *mention = NULL;
    struct event *event = &line->event;
    for (size_t count = 0; *(at += strspn(at, " \t:]|")) && count < MOST_STARTS; count++) {
        log_event_clear(event);
        bool formed = log_event_message(at, vocabulary, event) && !ends_sentence(text, at, event) &&
                      (event->is_call || !mention);
        bool known = is_known(vocabulary, event);
        if (formed && (known || event->is_call)) {
            line->kind = known ? LOG_EVENT : LOG_UNKNOWN;
            line->message = at;
            return;
        }
        unknown = formed && !unknown ? at : unknown;
        mention = known && !mention ? at : mention;
        at += strcspn(at, " \t:]|");
    }
    log_event_clear(event);
    line->message = mention ? mention : text + strspn(text, " \t");
    if (unknown && !mention && log_event_message(unknown, vocabulary, event))
        line->kind = LOG_UNKNOWN;
}

static void read_message(const struct log *log, struct log_line *line, char *text)
{
    static const char *const messages[] = {"msg", "message", "MESSAGE", "event", NULL};
    static const char *const processes[] = {"pid", "_PID", "process.pid", NULL};
    CLEANUP(log_event_clear) struct event fields = {0};
    read_fields(text, &fields);
    const char *message = log_event_value(&fields, messages);
    const char *process = log_event_value(&fields, processes);
    line->kind = LOG_TEXT;
    if (message) {
        line->message = line->held = xstrdup(message);
        line->process = process ? sym_intern(process) : SYM_NONE;
    }
    log_line_read_source(line);
    char *tag = text[0] && text[1] == '(' && line->process ? strrchr(text, '(') : NULL;
    if (tag && tag > text + 2 && text_starts_with(tag - 2, "  (")) /* logcat's process format */
        tag[-2] = '\0';
    regmatch_t groups[2];
    if (line->kind == LOG_TEXT && log->pattern) {
        if (regexec(log->pattern, text, 2, groups, 0) != 0 || groups[1].rm_so < 0) {
            line->kind = LOG_HEADER;
            return;
        }
        free(line->held);
        line->message = line->held =
            xstrndup(text + groups[1].rm_so, (size_t)(groups[1].rm_eo - groups[1].rm_so));
    }
    if (line->kind == LOG_TEXT)
        find_event(log->vocabulary, line);
    strvec_extend(&line->event.keys, &fields.keys);
    strvec_extend(&line->event.values, &fields.values);
}

/* The plain form comes first, so no other form can change what a plain line means. False for a
 * blank line or a comment. */
static bool read_line(const struct log *log, struct log_line *line, char *text)
{
    line->text = line->message = text;
    if (!log->pattern && log_event_plain(text, &line->event, &line->fault) &&
        (!line->event.name || is_known(log->vocabulary, &line->event)))
        return line->event.name;
    tidy(text);
    read_message(log, line, text);
    if (line->message != text + strspn(text, " \t") || line->event.is_call)
        error_clear(&line->fault);
    return true;
}

bool log_read(const struct log *log, bool (*take)(void *context, const struct log_line *line),
              void *context, struct error *error)
{
    AUTO_FREE char *text = textfile_decode(log->name, log->bytes, log->len, error);
    char *rest = text;
    bool ok = text, going = true;
    struct log_line header = {0}; /* logcat's long format names the source on a line of its own */
    for (size_t number = 1; ok && going && rest; number++) {
        struct log_line line = {LOG_EVENT, .process = header.process, .tag = header.tag,
                                .event.line = number};
        char *at = strsep(&rest, "\n");
        if (strlen(at) > CAP_LINE_BYTES)
            ok = error_set(error, STATUS_USAGE,
                           "%s:%zu: the line is over the limit of %d bytes; write one event a line",
                           log->name, number, CAP_LINE_BYTES);
        else if (read_line(log, &line, at))
            going = take(context, &line);
        if (line.kind == LOG_HEADER && *at == '[')
            header = line;
        log_event_clear(&line.event);
        error_clear(&line.fault);
        free(line.held);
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
    const char *field = log_event_value(&line->event, (const char *const[]){mark, NULL});
    return field ? xstrdup(field) : NULL;
}
