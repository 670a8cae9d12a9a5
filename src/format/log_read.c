#include "format/log_read.h"

#include <string.h>
#include <strings.h>

#include "base/caps.h"
#include "base/percent.h"
#include "base/textfile.h"
#include "base/words.h"

/* NAME, NAME?, NAME!, `callin NAME` or `callback NAME`; then a result, or KEY=VALUE pairs. */
static bool parse_words(const StrVec *words, struct event *event, struct error *error)
{
    size_t first = 0;
    if (words->len > 1 && strcasecmp(words->at[0], "callin") == 0)
        event->kind = EVENT_CALLIN, first++;
    else if (words->len > 1 && strcasecmp(words->at[0], "callback") == 0)
        event->kind = EVENT_CALLBACK, first++;
    const char *name = words->at[first];
    size_t len = strlen(name);
    if (len && (name[len - 1] == '?' || name[len - 1] == '!'))
        event->kind = name[--len] == '?' ? EVENT_CALLIN : EVENT_CALLBACK;
    if (!len)
        return error_set(error, STATUS_USAGE, "a name is missing; write a callin or a callback");
    if (event->kind == EVENT_EITHER && strcasecmp(name, "wait") == 0)
        event->kind = EVENT_WAIT;
    event->name = percent_decode(name, len);
    struct strbuf result = {0};
    for (size_t i = first + 1; i < words->len; i++) {
        const char *word = words->at[i], *equals = strchr(word, '=');
        if (equals) {
            strvec_take(&event->keys, percent_decode(word, (size_t)(equals - word)));
            strvec_take(&event->values, percent_decode(equals + 1, strlen(equals + 1)));
        } else {
            strbuf_join(&result, " ", word);
        }
    }
    if (result.len)
        event->result = percent_decode(result.at, result.len);
    strbuf_free(&result);
    return true;
}

static bool parse_line(const char *line, struct event *event, struct error *error)
{
    if (strlen(line) > CAP_LINE_BYTES)
        return error_set(error, STATUS_USAGE,
                         "the line is over the limit of %d bytes; write one event a line",
                         CAP_LINE_BYTES);
    StrVec words = {0};
    bool ok = words_split(line, &words, error) && (!words.len || parse_words(&words, event, error));
    strvec_free(&words);
    return ok;
}

bool log_read_bytes(const char *name, const char *bytes, size_t len,
                    bool (*take)(void *context, const struct event *event), void *context,
                    struct error *error)
{
    char *text = textfile_decode(name, bytes, len, error), *rest = text;
    bool ok = text, going = true;
    for (size_t number = 1; ok && going && rest; number++) {
        struct event event = {.line = number};
        if (!parse_line(strsep(&rest, "\n"), &event, error))
            ok = error_set(error, STATUS_USAGE, "%s:%zu: %s", name, number, error->message);
        else if (event.name)
            going = take(context, &event);
        free(event.name);
        free(event.result);
        strvec_free(&event.keys);
        strvec_free(&event.values);
    }
    free(text);
    return ok;
}
