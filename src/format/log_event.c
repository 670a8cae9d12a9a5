#include "format/log_event.h"

#include <string.h>
#include <strings.h>

#include "base/percent.h"
#include "base/text.h"
#include "base/words.h"

#define BLANKS " \t"

static enum event_kind kind_of_word(const char *word, size_t len)
{
    if (len == strlen("callin") && strncasecmp(word, "callin", len) == 0)
        return EVENT_CALLIN;
    if (len == strlen("callback") && strncasecmp(word, "callback", len) == 0)
        return EVENT_CALLBACK;
    return EVENT_EITHER;
}

static bool take_mark(struct event *event, char mark)
{
    if (mark == '?' || mark == '!')
        event->kind = mark == '?' ? EVENT_CALLIN : EVENT_CALLBACK;
    return mark == '?' || mark == '!';
}

bool log_event_add_pair(struct event *event, const char *word)
{
    const char *equals = strchr(word, '=');
    if (equals) {
        strvec_take(&event->keys, percent_decode(word, (size_t)(equals - word)));
        strvec_take(&event->values, percent_decode(equals + 1, strlen(equals + 1)));
    }
    return equals;
}

const char *log_event_value(const struct event *event, const char *const *keys)
{
    for (; *keys; keys++)
        for (size_t i = 0; i < event->keys.len; i++)
            if (strcmp(event->keys.at[i], *keys) == 0)
                return event->values.at[i];
    return NULL;
}

/* Returns how many of the words make up the result. */
static size_t add_words(struct event *event, const StrVec *words, size_t first)
{
    CLEANUP(strbuf_free) struct strbuf result = {0};
    size_t count = 0;
    for (size_t i = first; i < words->len; i++) {
        if (log_event_add_pair(event, words->at[i]))
            continue;
        strbuf_join(&result, " ", words->at[i]);
        count++;
    }
    if (result.len)
        event->result = percent_decode(result.at, result.len);
    return count;
}

bool log_event_plain(const char *text, struct event *event, struct error *error)
{
    CLEANUP(strvec_free) StrVec words = {0};
    if (!words_split(text, &words, error))
        return false;
    if (!words.len)
        return true;
    if (words.len > 1)
        event->kind = kind_of_word(words.at[0], strlen(words.at[0]));
    size_t first = event->kind != EVENT_EITHER;
    const char *name = words.at[first];
    size_t len = strlen(name);
    len -= len && take_mark(event, name[len - 1]);
    if (!len)
        return error_set(error, STATUS_USAGE, "a name is missing; write a callin or a callback");
    if (event->kind == EVENT_EITHER && strcasecmp(name, "wait") == 0)
        event->kind = EVENT_WAIT;
    event->name = percent_decode(name, len);
    add_words(event, &words, first + 1);
    return true;
}

bool log_event_is_id(const char *receiver)
{
    return strpbrk(receiver, "@#[<");
}

/* A word that stands by itself may also be a thread, as in `[pool#1]`, or a process: `tea[12]:`. */
static bool is_lone_id(const char *word)
{
    return *word == '<' ? strchr(word, ' ') != NULL : strpbrk(word, "@#") && !strpbrk(word, "[]");
}

/* Whether a prefix is stuck to the word, as in `INFO:tea:Kettle` or `[main]Kettle`. */
static bool has_prefix(const char *word)
{
    const char *at = word + strcspn(word, ":|@#<");
    return *word == '[' || *at == '|' || (*at == ':' && at[1] != ':');
}

/* Reads `name`, `Foo.name`, `Foo@1f name` or `<Foo at 0x1f>.name`, and returns what follows. */
static const char *read_name(const char *at, const struct vocabulary *vocabulary,
                             struct event *event)
{
    size_t len = *at == '<' ? strcspn(at, ">") : 0;
    len += strcspn(at + len, BLANKS "(");
    size_t blanks = strspn(at + len, BLANKS), receiver = 0, name = 0;
    AUTO_FREE char *word = xstrndup(at, len - (len && strchr(":;", at[len - 1])));
    size_t end = strlen(word);
    if (end && take_mark(event, word[end - 1]))
        word[--end] = '\0';
    bool whole = vocabulary_knows(vocabulary, word);
    for (size_t i = 1; !whole && i < end; i++) {
        if (word[i] == '.' || text_starts_with(word + i, "::") ||
            text_starts_with(word + i, "->")) {
            receiver = i;
            name = i + (word[i] == '.' ? 1 : 2);
        }
    }
    if (!whole && blanks && is_lone_id(word + name)) {
        event->receiver = xstrdup(word);
        at += len + blanks;
        len = strcspn(at, BLANKS "(:;?!");
        event->name = percent_decode(at, len);
        return at + len;
    }
    event->receiver = receiver ? xstrndup(word, receiver) : NULL;
    event->name = percent_decode(word + name, end - name);
    return at + len;
}

/* Only an argument that has a name, as in `status=ok` or `status = "ok"`, can be checked. */
static void add_argument(struct event *event, const char *at, size_t len)
{
    AUTO_FREE char *argument = xstrndup(at, len);
    char *key = argument + strspn(argument, BLANKS), *end = key + strcspn(key, BLANKS "=\"'([{");
    char *value = end + strspn(end, BLANKS);
    CLEANUP(strvec_free) StrVec words = {0};
    if (*value != '=' || !words_split(value + 1, &words, NULL) || words.len != 1)
        return;
    strvec_take(&event->keys, xstrndup(key, (size_t)(end - key)));
    strvec_push(&event->values, words.at[0]);
}

/* Returns what follows the closing parenthesis, or NULL. Programs often print text unquoted, so
 * where the quotes or the brackets do not pair up, the last parenthesis closes. */
static const char *read_arguments(const char *open, struct event *event)
{
    size_t depth = 0;
    char quote = '\0';
    for (const char *at = open + 1, *argument = at; *at; at++) {
        if (quote) {
            if (*at == quote)
                quote = '\0';
            at += *at == '\\' && at[1];
        } else if (*at == '"' || *at == '\'') {
            quote = *at;
        } else if (!depth && (*at == ',' || *at == ')')) {
            add_argument(event, argument, (size_t)(at - argument));
            argument = at + 1;
            if (*at == ')')
                return argument;
        } else if (strchr("([{", *at)) {
            depth++;
        } else if (depth && strchr(")]}", *at)) {
            depth--;
        }
    }
    const char *last = strrchr(open, ')');
    return last ? last + 1 : NULL;
}

static bool read_rest(const char *at, const struct vocabulary *vocabulary, struct event *event)
{
    static const char *const arrows[] = {"->", "=>", "=", "returned", "returns"};
    at += take_mark(event, *at);
    at += strspn(at, ":;");
    CLEANUP(strvec_free) StrVec words = {0};
    if (!words_split(at, &words, NULL))
        return false;
    VEC_FOREACH (word, &words) /* A call is no KEY=VALUE, whatever its arguments are. */
        if (strchr(*word, '=') && (*word)[strcspn(*word, "(=")] == '(')
            return false;
    const char *first = words.len ? words.at[0] : "";
    bool arrow = false;
    for (size_t i = 0; i < COUNT_OF(arrows); i++)
        arrow |= strcmp(first, arrows[i]) == 0;
    size_t count = add_words(event, &words, arrow || strcmp(first, "called") == 0);
    return !count || arrow ||
           (count == 1 &&
            (event->kind != EVENT_EITHER || vocabulary_has_values(vocabulary, event->name)));
}

bool log_event_message(const char *text, const struct vocabulary *vocabulary, struct event *event)
{
    size_t len = strcspn(text, BLANKS), blanks = strspn(text + len, BLANKS);
    if (text[len + blanks])
        event->kind = kind_of_word(text, len);
    const char *at = read_name(text + (event->kind ? len + blanks : 0), vocabulary, event);
    event->is_call = *at == '(';
    if (event->is_call)
        at = read_arguments(at, event);
    else if (event->kind == EVENT_EITHER && strcasecmp(event->name, "wait") == 0)
        event->kind = EVENT_WAIT;
    if ((event->receiver && has_prefix(event->receiver)) ||
        (has_prefix(event->name) && !vocabulary_knows(vocabulary, event->name)))
        return false;
    return *event->name && at && read_rest(at, vocabulary, event) &&
           !(event->kind == EVENT_WAIT && event->result);
}

void log_event_clear(struct event *event)
{
    free(event->name);
    free(event->result);
    free(event->receiver);
    strvec_free(&event->keys);
    strvec_free(&event->values);
    *event = (struct event){.line = event->line};
}
