#include "model/vocabulary.h"

#include <string.h>
#include <strings.h>

#include "base/words.h"
#include "model/walk.h"

static void read_line(struct vocabulary *vocabulary, const StrVec *words)
{
    const char *verb = words->at[0];
    Sym last = sym_intern(VEC_LAST(words));
    if (strcasecmp(verb, "split") == 0 && words->len == 4)
        VEC_PUSH(&vocabulary->splits, (struct renaming){sym_intern(words->at[1]), last});
    for (size_t i = 1; i < words->len; i++) {
        Sym name = sym_intern(words->at[i]);
        if (strcasecmp(verb, "ignore") == 0)
            VEC_PUSH(&vocabulary->ignored, name);
        else if (strcasecmp(verb, "error") == 0)
            VEC_PUSH(&vocabulary->errors, name);
        else if (strcasecmp(verb, "merge") == 0 && i + 2 < words->len)
            VEC_PUSH(&vocabulary->merges, (struct renaming){name, last});
    }
}

struct vocabulary vocabulary_of(const struct typestate *typestate)
{
    struct vocabulary vocabulary = {.callins = symvec_copy(&typestate->callins),
                                    .callbacks = walk_callbacks(typestate)};
    VEC_FOREACH (line, &typestate->guarantee.lines) {
        CLEANUP(strvec_free) StrVec words = {0};
        if (words_split(*line, &words, NULL) && words.len)
            read_line(&vocabulary, &words);
    }
    VEC_FOREACH (state, &typestate->states)
        VEC_FOREACH (edge, &state->edges)
            if (edge->result)
                symvec_add(&vocabulary.observed, edge->symbol);
    return vocabulary;
}

void vocabulary_free(struct vocabulary *vocabulary)
{
    VEC_FREE(&vocabulary->callins);
    VEC_FREE(&vocabulary->callbacks);
    VEC_FREE(&vocabulary->ignored);
    VEC_FREE(&vocabulary->errors);
    VEC_FREE(&vocabulary->observed);
    VEC_FREE(&vocabulary->merges);
    VEC_FREE(&vocabulary->splits);
}

bool vocabulary_same_value(const char *a, const char *b)
{
    bool truth = strcasecmp(a, "true") == 0 || strcasecmp(a, "false") == 0;
    return (truth ? strcasecmp(a, b) : strcmp(a, b)) == 0;
}

/* Whether the names are equal, or one is the other with a further /PART. */
static bool overlap(const char *a, const char *b)
{
    size_t common = 0;
    while (a[common] && a[common] == b[common])
        if (a[common++] == '/' && vocabulary_same_value(a + common, b + common))
            return true;
    return (!a[common] && (!b[common] || b[common] == '/')) || (!b[common] && a[common] == '/');
}

static void add_overlapping(const char *name, const SymVec *known, SymVec *found)
{
    VEC_FOREACH (symbol, known)
        if (overlap(name, sym_name(*symbol)))
            symvec_add(found, *symbol);
}

void vocabulary_resolve(const struct vocabulary *vocabulary, const char *name, const SymVec *known,
                        SymVec *found)
{
    add_overlapping(name, known, found);
    AUTO_VEC SymVec merged = {0};
    VEC_FOREACH (merge, &vocabulary->merges) {
        bool part = overlap(name, sym_name(merge->from));
        VEC_FOREACH (earlier, &merged)
            part |= overlap(sym_name(*earlier), sym_name(merge->from));
        if (part && symvec_add(&merged, merge->to))
            add_overlapping(sym_name(merge->to), known, found);
    }
}

bool vocabulary_lists(const struct vocabulary *vocabulary, const char *name, const SymVec *list)
{
    AUTO_VEC SymVec found = {0};
    vocabulary_resolve(vocabulary, name, list, &found);
    return found.len;
}

bool vocabulary_knows(const struct vocabulary *vocabulary, const char *name)
{
    AUTO_FREE char *family = xstrndup(name, strcspn(name, "/"));
    return vocabulary_lists(vocabulary, family, &vocabulary->callins) ||
           vocabulary_lists(vocabulary, family, &vocabulary->callbacks) ||
           vocabulary_lists(vocabulary, family, &vocabulary->ignored) ||
           vocabulary_lists(vocabulary, family, &vocabulary->errors);
}

bool vocabulary_has_values(const struct vocabulary *vocabulary, const char *name)
{
    VEC_FOREACH (split, &vocabulary->splits)
        if (strcmp(sym_name(split->from), name) == 0)
            return true;
    return vocabulary_lists(vocabulary, name, &vocabulary->observed);
}
