/* Lines of words with shell-like quotes. Nothing is ever expanded. */
#ifndef CALLSTAR_BASE_WORDS_H
#define CALLSTAR_BASE_WORDS_H

#include <stdbool.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "base/vec.h"

/* Appends the line's words. A # at the start of a word begins a comment. `error` may be NULL. */
bool words_split(const char *line, StrVec *words, struct error *error);

/* Appends a space if `line` is not empty, then `word`, quoted if it has to be. */
void words_append(struct strbuf *line, const char *word);

/* The line that words_split() reads as these words, from word `first` on. */
char *words_join(const StrVec *words, size_t first);

#endif
