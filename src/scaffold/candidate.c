#include "scaffold/candidate.h"

#include <ctype.h>
#include <string.h>

#include "base/strbuf.h"
#include "base/text.h"

/* What a name adds to a candidate's promise. These are on the scale of the effects in ranking.c,
 * so that `close` with a small effect goes before an odd name with a large one. */
enum {
    FOR_PLAIN_VERB = 5,    /* close, shutdownNow */
    FOR_LEADING_VERB = 2,  /* startLoading */
    AGAINST_TWIN = 1,      /* which is of use only beside the call that it copies */
    AGAINST_SETTING = 2,   /* setTitle, onLayout, removeListener */
    AGAINST_INHERITED = 2, /* a class's own calls are what tells it from its base */
    AGAINST_DISTANT = 3,   /* beyond that, for one of the hundreds that every widget has */
};

static bool is_in(const char *lists, const char *list, Sym word)
{
    AUTO_FREE char *head = xasprintf("\n%s ", list);
    size_t len = strlen(sym_name(word));
    for (const char *at = lists; len && (at = strstr(at, head));)
        for (at += strlen(head) - 1; *at == ' '; at += 1 + strcspn(at + 1, " \n"))
            if (strcspn(at + 1, " \n") == len && strncmp(at + 1, sym_name(word), len) == 0)
                return true;
    return false;
}

/* The words of setURLHandler or set_url_handler in lower case. There is at least one. */
static SymVec split_name(const char *name)
{
    SymVec words = {0};
    CLEANUP(strbuf_free) struct strbuf word = {0};
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        if (*at != '_')
            strbuf_addc(&word, (char)tolower(*at));
        bool is_last =
            !at[1] || at[1] == '_' || (isupper(at[1]) && (islower(*at) || islower(at[2])));
        if (is_last && word.len) {
            VEC_PUSH(&words, sym_intern(word.at));
            strbuf_truncate(&word, 0);
        }
    }
    if (!words.len)
        VEC_PUSH(&words, SYM_NONE);
    return words;
}

bool candidate_has_word(const char *lists, const char *list, Sym name)
{
    AUTO_VEC SymVec words = split_name(sym_name(name));
    bool found = is_in(lists, list, name);
    VEC_FOREACH (word, &words)
        found |= is_in(lists, list, *word);
    return found;
}

static bool has(const SymVec *facts, const char *fact)
{
    return symvec_find(facts, sym_intern(fact)) >= 0;
}

static enum candidate_role find_role(const struct candidate *candidate, const SymVec *words,
                                     const SymVec *facts, const char *lists)
{
    Sym first = words->at[0];
    if (has(facts, "way"))
        return ROLE_WAY;
    bool asks = is_in(lists, "asks", first) ||
                (words->len == 1 &&
                 (text_ends_with(sym_name(first), "ed") || text_ends_with(sym_name(first), "ing")));
    if (has(facts, "state") || (asks && !candidate->has_arguments))
        return ROLE_GETTER;
    if (!candidate->callbacks.len || is_in(lists, "removes", first) ||
        is_in(lists, "twin", VEC_LAST(words)))
        return ROLE_ACTION;
    /* With a listener of several methods, onStartingMode is a hook. */
    if ((is_in(lists, "subscribes", first) && (words->len == 1 || candidate->callbacks.len == 1)) ||
        (is_in(lists, "adds", first) && candidate_has_word(lists, "listener", candidate->method)))
        return ROLE_REGISTRATION;
    bool may_listen =
        has(facts, "listener") || candidate_has_word(lists, "follows", candidate->method);
    return may_listen ? ROLE_LISTENER : ROLE_ACTION;
}

void candidate_classify(struct candidate *candidate, const SymVec *facts, const char *lists)
{
    AUTO_VEC SymVec words = split_name(sym_name(candidate->method));
    Sym first = words.at[0];
    candidate->is_inherited = has(facts, "inherited");
    candidate->has_arguments = has(facts, "arguments");
    candidate->takes_function = candidate->callbacks.len && !has(facts, "listener") &&
                                !(words.len > 1 && first == sym_intern("on"));
    candidate->role = find_role(candidate, &words, facts, lists);
    bool is_plain = words.len == 1 || (words.len == 2 && is_in(lists, "suffix", words.at[1]));
    if (is_in(lists, "twin", VEC_LAST(&words))) {
        candidate->promise = -AGAINST_TWIN;
    } else if (is_in(lists, "main", first) || (is_plain && is_in(lists, "verb", first))) {
        candidate->verb = first;
        candidate->promise = is_plain ? FOR_PLAIN_VERB : FOR_LEADING_VERB;
    } else if (is_in(lists, "setting", first) ||
               (candidate->callbacks.len && is_in(lists, "removes", first))) {
        candidate->promise = -AGAINST_SETTING;
    }
    candidate->promise -= AGAINST_INHERITED * candidate->is_inherited;
    candidate->promise -= AGAINST_DISTANT * has(facts, "distant");
}
