/* The inputs as the learner sees them, and words of them. */
#ifndef CALLSTAR_MODEL_LETTERS_H
#define CALLSTAR_MODEL_LETTERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"

typedef uint16_t Letter;
typedef VEC(Letter) Word;

enum {
    LETTER_NONE = UINT16_MAX
};

/* Every variant is a letter. The variants of an unsplit callin share a name, and the first of them
 * is their primary: the table is built from primaries, and the others are checked against it.
 *
 * Under `choice` there is also one "expecting" letter for each outcome. Where the environment
 * picks, the base letter answers SYM_CHOICE and the expecting letters go on; elsewhere they answer
 * SYM_NEVER. That keeps the machine deterministic. */
struct letter {
    Sym name;
    Sym step;    /* what the link is sent */
    Sym expects; /* the outcome, for an expecting letter */
    Letter primary, base;
    bool neutral; /* it is assumed to change no state */
};

struct letters {
    struct letter *at;
    size_t len, cap;
    Letter wait;     /* LETTER_NONE in a synchronous system */
    bool chains;     /* a long word costs one run, as a short one does */
    bool has_inline; /* the callins' answers are spelled as answer.h says */
    bool has_clock;  /* the callin `elapse` is that of the virtual clock */
    bool limits_overlap;
    uint32_t overlap; /* the N of `overlap N`, if there is such a line */
};

static inline bool letters_is_wait(const struct letters *letters, Letter letter)
{
    return letters->at[letter].base == letters->wait;
}

static inline bool letters_is_primary(const struct letters *letters, Letter letter)
{
    return letters->at[letter].primary == letter;
}

/* The rule of `overlap`. A callin is early if it is made while a callback is due, and `early` is
 * how many such have been made since the last rest. Neutral callins are not counted. */
static inline bool letters_too_early(const struct letters *letters, uint32_t early, bool at_rest)
{
    return letters->limits_overlap && !at_rest && early >= letters->overlap;
}

static inline uint32_t letters_count_early(const struct letters *letters, uint32_t early,
                                           bool at_rest, Letter letter)
{
    if (at_rest || !letters->limits_overlap)
        return 0;
    return early + (!letters_is_wait(letters, letter) && !letters->at[letter].neutral);
}

/* `wait`, or `wait=onDone` for an expecting letter. */
Sym letters_label(const struct letters *letters, Letter letter);
SymVec letters_labels(const struct letters *letters, const Letter *word, size_t len);

/* The labels with spaces between, for the caller to free. */
char *letters_spell(const struct letters *letters, const Letter *word, size_t len);

void word_append(Word *word, const Letter *more, size_t len);
Word word_copy(const Letter *letters, size_t len);
bool word_equal(const Word *a, const Word *b);

#endif
