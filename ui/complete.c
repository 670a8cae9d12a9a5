#include "ui/complete.h"

#include <string.h>

#include "base/text.h"
#include "base/words.h"

enum {
    OFFER_CALLINS = 1,
    OFFER_CALLBACKS = 2,
    OFFER_VARIANTS = 4,
    OFFER_SYMBOLS = OFFER_CALLINS | OFFER_CALLBACKS,
    OFFER_INPUTS = OFFER_CALLINS | OFFER_VARIANTS,
};

/* What a command takes, after how many words of its own; `keywords` come after one more. */
static const struct grammar {
    size_t after;
    unsigned symbols;
    const char *words, *keywords;
} grammars[VERB_COUNT] = {
    [VERB_LINK] = {1, 0, "adb android c exec java model node python tcp", NULL},
    [VERB_STATE] = {3, OFFER_INPUTS, "wait", NULL},
    [VERB_EXPECT] = {1, OFFER_SYMBOLS, "no allowed once after per until unless", NULL},
    [VERB_CATCH] = {1, OFFER_INPUTS, NULL, NULL},
    [VERB_CLOCK] = {1, 0, "virtual", NULL},
    [VERB_SPLIT] = {1, OFFER_SYMBOLS, NULL, "by"},
    [VERB_MERGE] = {1, OFFER_SYMBOLS, NULL, "as"},
    [VERB_CHOICE] = {1, OFFER_SYMBOLS, NULL, NULL},
    [VERB_IGNORE] = {1, OFFER_SYMBOLS, NULL, NULL},
    [VERB_ERROR] = {1, OFFER_CALLBACKS, NULL, NULL},
    [VERB_LIMIT] = {2, OFFER_INPUTS, NULL, NULL},
    [VERB_PENDING] = {2, OFFER_INPUTS, NULL, "until"},
    [VERB_FOLLOW] = {1, OFFER_INPUTS, NULL, "with"},
    [VERB_FIRST] = {1, OFFER_INPUTS, NULL, NULL},
    [VERB_FINAL] = {1, OFFER_INPUTS, NULL, NULL},
    [VERB_NEUTRAL] = {1, OFFER_INPUTS, NULL, NULL},
    [VERB_OVERLAP] = {1, 0, "0 1 2", NULL},
    [VERB_STEP] = {1, 0, "run table hypothesis", NULL},
    [VERB_QUERY] = {1, OFFER_INPUTS, "wait", NULL},
    [VERB_COUNTEREXAMPLE] = {1, OFFER_INPUTS, "wait", NULL},
    [VERB_RUNS] = {1, OFFER_INPUTS, "wait", NULL},
    [VERB_DIFF] = {1, 0, "HEAD", NULL},
};

struct completion {
    const struct snapshot *snapshot;
    const char *typed;
    StrVec matches;
};

static void offer(struct completion *completion, const char *word)
{
    CLEANUP(strbuf_free) struct strbuf quoted = {0};
    words_append(&quoted, word);
    if (text_starts_with(word, completion->typed) || text_starts_with(quoted.at, completion->typed))
        strvec_push(&completion->matches, quoted.at);
}

static StrVec words_of(const char *line)
{
    StrVec words = {0};
    CLEANUP(error_clear) struct error open_quote = {0};
    words_split(line ? line : "", &words, &open_quote);
    return words;
}

static void offer_each(struct completion *completion, const char *list)
{
    CLEANUP(strvec_free) StrVec words = words_of(list);
    VEC_FOREACH (word, &words)
        offer(completion, *word);
}

static void offer_symbols(struct completion *completion, unsigned kinds)
{
    VEC_FOREACH (symbol, &completion->snapshot->symbols) {
        if (symbol->ignored ||
            !(kinds & (symbol->kind == SYMBOL_CALLIN ? OFFER_CALLINS : OFFER_CALLBACKS)))
            continue;
        const char *name = sym_name(symbol->name);
        offer(completion, name);
        if (kinds & OFFER_VARIANTS && strchr(completion->typed, '/'))
            VEC_FOREACH (variant, &symbol->variants)
                offer(completion, sym_name(sym_format("%s/%s", name, sym_name(*variant))));
    }
}

static void offer_keys(struct completion *completion, const char *name)
{
    VEC_FOREACH (symbol, &completion->snapshot->symbols)
        if (strcmp(sym_name(symbol->name), name) == 0)
            VEC_FOREACH (key, &symbol->keys)
                offer(completion, sym_name(key->key));
}

enum verb complete_verb(const char *word)
{
    CLEANUP(error_clear) struct error unknown = {0};
    enum verb verb;
    return command_find(word, true, &verb, &unknown) ? verb : VERB_COUNT;
}

/* Where `words` has the keyword, or 0. */
static size_t find_keyword(char *const *words, size_t count, const char *keyword)
{
    for (size_t i = 1; keyword && i < count; i++)
        if (strcmp(words[i], keyword) == 0)
            return i;
    return 0;
}

static void offer_arguments(struct completion *completion, enum verb verb, char *const *words,
                            size_t count)
{
    const struct grammar *grammar = &grammars[verb];
    size_t keyword = find_keyword(words, count, grammar->keywords);
    if (keyword && verb == VERB_SPLIT) {
        offer_keys(completion, words[1]);
    } else if (keyword) {
        offer_symbols(completion, verb == VERB_PENDING ? OFFER_SYMBOLS : 0);
        offer_each(completion, verb == VERB_FOLLOW && keyword + 1 == count ? "wait" : NULL);
    } else if (count >= grammar->after) {
        bool first = count == grammar->after;
        offer_symbols(completion, first || verb != VERB_SPLIT ? grammar->symbols : 0);
        offer_each(completion, first || grammar->symbols ? grammar->words : NULL);
        offer_each(completion, first ? NULL : grammar->keywords);
    }
}

StrVec complete_word(const struct snapshot *snapshot, const char *before, const char *typed)
{
    struct completion completion = {snapshot, typed, {0}};
    CLEANUP(strvec_free) StrVec words = words_of(before);
    enum verb first = words.len ? complete_verb(words.at[0]) : VERB_COUNT;
    /* These two are followed by a purpose line. */
    size_t skip = first == VERB_PREVIEW || first == VERB_UNDO;
    if (words.len == skip) {
        for (enum verb verb = 0; verb < VERB_COUNT; verb++)
            if (!skip || command_is_purpose_line(verb))
                offer(&completion, command_of(verb)->name);
    } else if (complete_verb(words.at[skip]) != VERB_COUNT) {
        offer_arguments(&completion, complete_verb(words.at[skip]), words.at + skip,
                        words.len - skip);
    }
    return completion.matches;
}

bool complete_takes_path(const char *line)
{
    CLEANUP(strvec_free) StrVec words = words_of(line);
    enum verb verb = words.len ? complete_verb(words.at[0]) : VERB_COUNT;
    return verb == VERB_EXPORT || verb == VERB_COPY;
}
