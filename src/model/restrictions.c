#include "model/restrictions.h"

#include <strings.h>

#include "base/text.h"
#include "base/words.h"

/* `limit N CALLIN...`, or `pending N CALLIN until NAME...`. */
static void read_counter(struct restrictions *restrictions, const struct vocabulary *vocabulary,
                         const StrVec *words, bool has_until)
{
    struct counted_line line = {0};
    if (words->len < 3 || !text_to_count(words->at[1], UINT32_MAX, &line.most)) {
        restrictions->has_others = true;
        return;
    }
    bool answers = false;
    for (size_t i = 2; i < words->len; i++) {
        const char *name = words->at[i];
        if (has_until && !answers && i > 2 && strcasecmp(name, "until") == 0)
            answers = true;
        else if (answers && vocabulary_lists(vocabulary, name, &vocabulary->callbacks))
            vocabulary_resolve(vocabulary, name, &vocabulary->callbacks, &line.lowering);
        else
            vocabulary_resolve(vocabulary, name, &vocabulary->callins,
                               answers ? &line.lowering : &line.raising);
    }
    line.barred = symvec_copy(&line.raising);
    VEC_PUSH(&restrictions->lines, line);
}

static void read_line(struct restrictions *restrictions, const struct vocabulary *vocabulary,
                      const StrVec *words)
{
    const char *verb = words->at[0];
    bool pending = strcasecmp(verb, "pending") == 0;
    if (pending || strcasecmp(verb, "limit") == 0) {
        read_counter(restrictions, vocabulary, words, pending);
    } else if (strcasecmp(verb, "final") == 0) {
        struct counted_line line = {1, .barred = symvec_copy(&vocabulary->callins)};
        for (size_t i = 1; i < words->len; i++)
            vocabulary_resolve(vocabulary, words->at[i], &vocabulary->callins, &line.raising);
        VEC_PUSH(&restrictions->lines, line);
    }
    restrictions->limits_overlap |= strcasecmp(verb, "overlap") == 0;
    restrictions->has_others |= strcasecmp(verb, "first") == 0 || strcasecmp(verb, "follow") == 0;
}

struct restrictions restrictions_of(const struct typestate *typestate,
                                    const struct vocabulary *vocabulary)
{
    struct restrictions restrictions = {.has_others = typestate->unchecked};
    VEC_FOREACH (line, &typestate->guarantee.lines) {
        CLEANUP(strvec_free) StrVec words = {0};
        if (words_split(*line, &words, NULL) && words.len)
            read_line(&restrictions, vocabulary, &words);
    }
    return restrictions;
}

void restrictions_free(struct restrictions *restrictions)
{
    VEC_FOREACH (line, &restrictions->lines) {
        VEC_FREE(&line->raising);
        VEC_FREE(&line->lowering);
        VEC_FREE(&line->barred);
    }
    VEC_FREE(&restrictions->lines);
    VEC_FREE(&restrictions->counts);
}

void restrictions_count(struct restrictions *restrictions, uint32_t object, const SymVec *symbols)
{
    size_t lines = restrictions->lines.len;
    while (restrictions->counts.len < (object + (size_t)1) * lines)
        VEC_PUSH(&restrictions->counts, (struct count_range){0});
    for (size_t i = 0; i < lines; i++) {
        struct count_range *count = &restrictions->counts.at[object * lines + i];
        size_t raising = 0, lowering = 0;
        VEC_FOREACH (symbol, symbols) {
            raising += symvec_find(&restrictions->lines.at[i].raising, *symbol) >= 0;
            lowering += symvec_find(&restrictions->lines.at[i].lowering, *symbol) >= 0;
        }
        count->least += raising && raising == symbols->len;
        count->most += raising > 0;
        count->least -= count->least && lowering;
        count->most -= count->most && lowering && lowering == symbols->len;
    }
}

enum ruling restrictions_rule(const struct restrictions *restrictions, uint32_t object, Sym callin,
                              bool at_rest)
{
    bool counted = false;
    bool doubt = restrictions->has_others || (restrictions->limits_overlap && !at_rest);
    for (size_t i = 0; i < restrictions->lines.len; i++) {
        const struct counted_line *line = &restrictions->lines.at[i];
        if (symvec_find(&line->barred, callin) < 0)
            continue;
        size_t place = object * restrictions->lines.len + i;
        struct count_range count = place < restrictions->counts.len ? restrictions->counts.at[place]
                                                                    : (struct count_range){0};
        if (count.least >= line->most)
            return RULING_OUTSIDE;
        counted = true;
        doubt |= count.most >= line->most;
    }
    return counted && !doubt ? RULING_INSIDE : RULING_UNKNOWN;
}
