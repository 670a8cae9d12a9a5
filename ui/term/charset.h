/* From text to the characters that this terminal can show. The screen's own strings are UTF-8, and
 * this is the one place where they become ASCII if the locale is anything else. */
#ifndef CALLSTAR_UI_TERM_CHARSET_H
#define CALLSTAR_UI_TERM_CHARSET_H

#include <stdint.h>

/* Takes on the locale's character type. Call it before any thread starts. */
void charset_init(void);

/* `width` is 1 or 2, or 0 for an accent on the character before. */
typedef void CharsetVisit(void *context, uint32_t code, int width);

/* Cleans the text, and visits each character that stands for it. Returns their total width.
 * `visit` may be NULL. */
int charset_convert(const char *text, CharsetVisit *visit, void *context);

int charset_width(const char *text);

#endif
