#include "base/text.h"

#include <ctype.h>
#include <string.h>

#include "base/strbuf.h"

enum {
    LONGEST_TYPO = 64 /* longer words are compared by their start, so the table fits on the stack */
};

size_t text_utf8_next(const char *text, size_t len, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (!len)
        return 0;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t need = 2 + (size_t)(bytes[0] >= 0xe0) + (size_t)(bytes[0] >= 0xf0);
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || need > len)
        return 0;
    *code &= 0x7fU >> need;
    for (size_t i = 1; i < need; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < least[need] || *code > 0x10ffff || surrogate ? 0 : need;
}

static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

static char *clean(const char *text, bool keep_lines)
{
    struct strbuf out = {0};
    for (size_t left = strlen(text); left;) {
        uint32_t code = 0;
        size_t len = text_utf8_next(text, left, &code);
        if (!len)
            strbuf_addf(&out, "\\x%02x", (unsigned char)*text);
        else if (code == '\t')
            strbuf_addc(&out, ' ');
        else if (is_control(code) && !(code == '\n' && keep_lines))
            strbuf_addf(&out, code < 0x100 ? "\\x%02x" : "\\u%04x", code);
        else
            strbuf_addn(&out, text, len);
        text += MAX(len, 1);
        left -= MAX(len, 1);
    }
    return strbuf_take(&out);
}

char *text_clean(const char *text)
{
    return clean(text, false);
}

char *text_clean_lines(const char *text)
{
    return clean(text, true);
}

bool text_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *text, const char *suffix)
{
    size_t len = strlen(text), tail = strlen(suffix);
    return len >= tail && strcmp(text + len - tail, suffix) == 0;
}

bool text_to_count(const char *text, uint64_t most, uint64_t *count)
{
    uint64_t value = 0;
    for (const char *at = text; *at; at++) {
        uint64_t digit = (uint64_t)(*at - '0');
        if (digit > 9 || digit > most || value > (most - digit) / 10)
            return false;
        value = value * 10 + digit;
    }
    *count = value;
    return *text != '\0';
}

const char *text_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edits between two words, with a swap of neighbours as one edit and case as none. */
static size_t distance(const char *a, size_t a_len, const char *b, size_t b_len)
{
    size_t cost[LONGEST_TYPO + 1][LONGEST_TYPO + 1];
    for (size_t i = 0; i <= a_len; i++) {
        for (size_t j = 0; j <= b_len; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN(best, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_len][b_len];
}

void text_nearest_offer(struct nearest *nearest, const char *word)
{
    size_t typo_len = strnlen(nearest->typo, LONGEST_TYPO), len = strnlen(word, LONGEST_TYPO);
    size_t edits = distance(nearest->typo, typo_len, word, len);
    bool close =
        edits <= (MAX(typo_len, len) + 2) / 3 || (typo_len >= 3 && strcasestr(word, nearest->typo));
    if (close && (!nearest->best || edits < nearest->distance)) {
        nearest->best = word;
        nearest->distance = edits;
    }
}

int text_compare_versions(const char *a, const char *b)
{
    static const char digits[] = "0123456789";
    for (;; a++, b++) {
        size_t left = strspn(a, digits), right = strspn(b, digits);
        if (left && right && left != right)
            return left < right ? -1 : 1;
        if (*a != *b || !*a)
            return (unsigned char)*a - (unsigned char)*b;
    }
}
