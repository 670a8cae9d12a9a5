#include "purpose/line.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "base/words.h"

/* These only keep a slip of the finger from passing as a number. A tolerance of half or more
 * would outvote both answers. */
enum {
    MOST_SDK = 1000,
    MOST_COUNT = 10000,
    MOST_TOLERANCE = LINE_ALL * 49 / 100,
};

void line_blame(const struct line *line, struct error *error, const char *format, ...)
{
    AUTO_FREE char *message = XASPRINTF_ARGS(format);
    error_put(error, STATUS_USAGE, "%s%s%s", line->where, *line->where ? ": " : "", message);
}

static bool refuse_form(const struct line *line, struct error *error)
{
    return line_refuse(line, error, "write this as `%s`", command_of(line->verb)->usage);
}

static void lower(char *word)
{
    for (; *word; word++)
        *word = (char)tolower((unsigned char)*word);
}

/* The place of the last such word, which is put in lower case; or the number of words. */
static size_t find_keyword(struct line *line, const char *keyword)
{
    for (size_t i = line->words.len; i--;) {
        if (strcasecmp(line->words.at[i], keyword) == 0) {
            lower(line->words.at[i]);
            return i;
        }
    }
    return line->words.len;
}

static bool read_name(const struct line *line, size_t at, Sym *name, struct error *error)
{
    size_t len = strlen(line->words.at[at]);
    if (!len || len > CAP_NAME_BYTES)
        return line_refuse(line, error, "a name has from 1 to %d bytes", CAP_NAME_BYTES);
    *name = sym_intern(line->words.at[at]);
    return true;
}

static bool read_names(struct line *line, size_t from, size_t to, size_t fewest, SymVec *names,
                       struct error *error)
{
    if (to < from + fewest)
        return refuse_form(line, error);
    if (to - from > CAP_INPUTS)
        return line_refuse(line, error, "a line has at most %d names", CAP_INPUTS);
    for (size_t i = from; i < to; i++) {
        Sym name;
        if (!read_name(line, i, &name, error))
            return false;
        if (symvec_find(names, name) >= 0 && line->verb != VERB_STATE)
            return line_refuse(line, error, "`%s` is named twice; name it once", sym_name(name));
        VEC_PUSH(names, name);
    }
    return true;
}

static bool read_count(struct line *line, uint32_t least, uint32_t most, struct error *error)
{
    uint64_t count;
    if (!line->words.len)
        return refuse_form(line, error);
    if (!text_to_count(line->words.at[0], most, &count) || count < least)
        return line_refuse(line, error, "`%s` is not a number from %u to %u; write `%s`",
                           line->words.at[0], least, most, command_of(line->verb)->usage);
    line->amount = (uint32_t)count;
    return true;
}

static bool read_only_count(struct line *line, uint32_t least, uint32_t most, struct error *error)
{
    return line->words.len == 1 ? read_count(line, least, most, error) : refuse_form(line, error);
}

/* Makes one word of the number at `at` and its unit, which end the line as one word or two. */
static bool join_unit(struct line *line, size_t at, struct error *error)
{
    StrVec *words = &line->words;
    if (words->len == at + 2 && !isdigit((unsigned char)words->at[at + 1][0])) {
        AUTO_FREE char *number = words->at[at], *unit = words->at[at + 1];
        words->len = at;
        strvec_take(words, xasprintf("%s%s", number, unit));
    }
    return words->len == at + 1 || refuse_form(line, error);
}

static bool read_time(struct line *line, size_t at, uint32_t least, struct error *error)
{
    if (!join_unit(line, at, error))
        return false;
    if (!duration_parse(line->words.at[at], &line->amount, error))
        return line_refuse(line, error, "%s", error->message);
    return line->amount >= least || line_refuse(line, error, "this has to be at least %ums", least);
}

static bool read_percent(struct line *line, uint32_t least, uint32_t most, struct error *error)
{
    if (!join_unit(line, 0, error))
        return false;
    const char *at = line->words.at[0];
    bool digits = isdigit((unsigned char)*at);
    for (; isdigit((unsigned char)*at) && line->amount <= LINE_ALL; at++)
        line->amount = line->amount * 10 + (uint32_t)(*at - '0') * 100;
    if (*at == '.') {
        uint32_t weight = 10;
        for (at++; isdigit((unsigned char)*at); at++, weight /= 10)
            line->amount += weight * (uint32_t)(*at - '0');
    }
    if (!digits || strcmp(at, line->amount || *at ? "%" : "") != 0 || line->amount < least ||
        line->amount > most)
        return line_refuse(line, error, "`%s` is not a percentage from %g%% to %g%%; write `%s`",
                           line->words.at[0], least / 100.0, most / 100.0,
                           command_of(line->verb)->usage);
    return true;
}

static bool read_state(struct line *line, struct error *error)
{
    if (line->words.len < 2 || strcmp(line->words.at[1], "=") != 0)
        return refuse_form(line, error);
    return read_name(line, 0, &line->target, error) &&
           read_names(line, 2, line->words.len, 0, &line->names, error);
}

/* `NAME... KEYWORD TARGET` */
static bool read_targeted(struct line *line, const char *keyword, size_t fewest,
                          struct error *error)
{
    size_t len = line->words.len;
    if (len < 2 || strcasecmp(line->words.at[len - 2], keyword) != 0)
        return refuse_form(line, error);
    lower(line->words.at[len - 2]);
    return read_names(line, 0, len - 2, fewest, &line->names, error) &&
           read_name(line, len - 1, &line->target, error);
}

static bool read_pending(struct line *line, struct error *error)
{
    size_t until = find_keyword(line, "until");
    return read_count(line, 1, MOST_COUNT, error) &&
           read_names(line, 1, until, 1, &line->names, error) &&
           read_names(line, until + 1, line->words.len, 1, &line->responses, error);
}

/* A name goes into a manifest as it is, so only the bytes of a Java name pass. */
static bool read_permissions(const struct line *line, struct error *error)
{
    VEC_FOREACH (word, &line->words) {
        const char *end = *word;
        while (isalnum((unsigned char)*end) || *end == '_' || *end == '.')
            end++;
        if (*end || !isalpha((unsigned char)**word))
            return line_refuse(line, error,
                               "`%s` is no permission; write one such as RECORD_AUDIO or "
                               "com.example.permission.PLAY",
                               *word);
    }
    return true;
}

static bool read_arguments(struct line *line, struct error *error)
{
    size_t len = line->words.len;
    switch (line->verb) {
    case VERB_LINK:
        if (len)
            lower(line->words.at[0]);
        return len >= 2 || refuse_form(line, error);
    case VERB_NEEDS:
        return len || refuse_form(line, error);
    case VERB_SDK:
        return read_only_count(line, 1, MOST_SDK, error);
    case VERB_APP:
        return read_permissions(line, error);
    case VERB_TIMEOUT:
    case VERB_PATIENCE:
        return read_time(line, 0, 1, error);
    case VERB_SETTLE:
        return read_time(line, 0, 0, error);
    case VERB_CLOCK:
        if (!len || find_keyword(line, "virtual") != 0)
            return refuse_form(line, error);
        return len == 1 || read_time(line, 1, 1, error);
    case VERB_BOUND:
        return read_only_count(line, 0, CAP_BOUND, error);
    case VERB_STATES:
        return read_only_count(line, 1, CAP_BOUND + 1, error);
    case VERB_JOBS:
        return read_only_count(line, 1, CAP_JOBS, error);
    case VERB_OVERLAP:
        return read_only_count(line, 0, MOST_COUNT, error);
    case VERB_INLINE:
    case VERB_REENTER:
        return !len || refuse_form(line, error);
    case VERB_STATE:
        return read_state(line, error);
    case VERB_EXPECT:
        return expectation_parse(&line->expectation, &line->words, error) ||
               line_refuse(line, error, "%s", error->message);
    case VERB_SPLIT:
        if (len == 1)
            return read_names(line, 0, 1, 1, &line->names, error);
        return len == 3 ? read_targeted(line, "by", 1, error) : refuse_form(line, error);
    case VERB_MERGE:
        return read_targeted(line, "as", 2, error);
    case VERB_CHOICE:
        return read_names(line, 0, len, 2, &line->names, error);
    case VERB_CONFIDENCE:
        return read_percent(line, LINE_ALL / 2, LINE_ALL - 1, error);
    case VERB_TOLERATE:
        return read_percent(line, 0, MOST_TOLERANCE, error);
    case VERB_LIMIT:
        return read_count(line, 0, MOST_COUNT, error) &&
               read_names(line, 1, len, 1, &line->names, error);
    case VERB_PENDING:
        return read_pending(line, error);
    case VERB_FOLLOW:
        return read_targeted(line, "with", 1, error) &&
               (find_keyword(line, "wait") == len - 1 || refuse_form(line, error));
    default:
        return read_names(line, 0, len, 1, &line->names, error);
    }
}

bool line_parse(struct line *line, enum verb verb, const StrVec *words, const char *where,
                struct error *error)
{
    *line = (struct line){.verb = verb, .where = xstrdup(where)};
    for (size_t i = 1; i < words->len; i++)
        strvec_push(&line->words, words->at[i]);
    bool ok = read_arguments(line, error);
    AUTO_FREE char *arguments = words_join(&line->words, 0);
    line->text = xasprintf("%s%s%s", command_of(verb)->name, *arguments ? " " : "", arguments);
    return ok;
}

void line_free(struct line *line)
{
    free(line->text);
    free(line->where);
    strvec_free(&line->words);
    VEC_FREE(&line->names);
    VEC_FREE(&line->responses);
    expectation_free(&line->expectation);
}
