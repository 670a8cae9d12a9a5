#include "model/letters.h"

#include <string.h>

Sym letters_label(const struct letters *letters, Letter letter)
{
    const struct letter *it = &letters->at[letter];
    return it->expects ? sym_format("%s=%s", sym_name(it->name), sym_name(it->expects)) : it->name;
}

SymVec letters_labels(const struct letters *letters, const Letter *word, size_t len)
{
    SymVec labels = {0};
    for (size_t i = 0; i < len; i++)
        VEC_PUSH(&labels, letters_label(letters, word[i]));
    return labels;
}

char *letters_spell(const struct letters *letters, const Letter *word, size_t len)
{
    AUTO_VEC SymVec labels = letters_labels(letters, word, len);
    return symvec_join(&labels, " ");
}

void word_append(Word *word, const Letter *more, size_t len)
{
    VEC_RESERVE(word, word->len + len);
    if (len)
        memcpy(word->at + word->len, more, len * sizeof *more);
    word->len += len;
}

Word word_copy(const Letter *letters, size_t len)
{
    Word word = {0};
    word_append(&word, letters, len);
    return word;
}

bool word_equal(const Word *a, const Word *b)
{
    return a->len == b->len && (!a->len || memcmp(a->at, b->at, a->len * sizeof *a->at) == 0);
}
