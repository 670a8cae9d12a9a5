/* Text from outside: making it safe to show, and guessing what a typo meant. */
#ifndef CALLSTAR_BASE_TEXT_H
#define CALLSTAR_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Decodes one UTF-8 character. Returns its length in bytes, or 0 where the bytes are none. */
size_t text_utf8_next(const char *text, size_t len, uint32_t *code);

/* A copy in valid UTF-8 in which control characters, direction overrides and stray bytes are
 * spelled out (`\x1b`), and a tab is a space. text_clean_lines() keeps the line breaks. */
char *text_clean(const char *text);
char *text_clean_lines(const char *text);

bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);

/* Reads a whole decimal number from 0 to `most`. */
bool text_to_count(const char *text, uint64_t most, uint64_t *count);

/* "" or "s". */
const char *text_plural(uint64_t count);

/* Set `typo`, offer each right word, and read `best`: it stays NULL if none is close. */
struct nearest {
    const char *typo;
    const char *best;
    size_t distance;
};

void text_nearest_offer(struct nearest *nearest, const char *word);

/* Like strcmp(), but digits count as numbers: "9.0" comes before "35.0". */
int text_compare_versions(const char *a, const char *b);

#endif
