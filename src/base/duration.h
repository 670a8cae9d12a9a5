/* The clock, and times as people write them. */
#ifndef CALLSTAR_BASE_DURATION_H
#define CALLSTAR_BASE_DURATION_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* Monotonic, from an arbitrary start. */
double duration_now(void);
int64_t duration_now_ms(void);

/* Reads `500ms`, `20 MS`, `0.5s`, `2min` or `0`, up to a day. */
bool duration_parse(const char *text, uint32_t *ms, struct error *error);

struct duration_text {
    char text[32];
};

/* Exact, and fit for a purpose line: `500ms`, `2s`. */
struct duration_text duration_format(uint32_t ms);

/* Rounded, for an estimate: `40 s`, `12 min`, `3 days`. */
struct duration_text duration_roughly(double seconds);

#endif
