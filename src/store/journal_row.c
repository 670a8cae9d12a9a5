#include "store/journal_row.h"

#include <string.h>

enum {
    HAS_DETAIL = 1,
    HAS_MS = 2,
    FLAG_BITS = 2,
};

void journal_row_add_name(struct journal_names *names, Sym sym)
{
    VEC_PUSH(&names->syms, sym);
    hash_put(&names->numbers, sym, (uint32_t)names->syms.len);
}

void journal_row_free_names(struct journal_names *names)
{
    VEC_FREE(&names->syms);
    hash_free(&names->numbers);
    *names = (struct journal_names){0};
}

static uint32_t number_of(struct journal_names *names, Sym sym)
{
    if (!hash_get(&names->numbers, sym))
        journal_row_add_name(names, sym);
    return hash_get(&names->numbers, sym);
}

static void put_number(struct strbuf *bytes, uint32_t number)
{
    for (; number >= 0x80; number >>= 7)
        strbuf_addc(bytes, (char)(number | 0x80));
    strbuf_addc(bytes, (char)number);
}

void journal_row_encode(const struct run *run, struct journal_names *names, struct strbuf *bytes)
{
    strbuf_truncate(bytes, 0);
    for (size_t i = 0; i < run->len; i++) {
        const struct step *step = &run->steps[i];
        const char *detail = run_detail(run, i);
        put_number(bytes, number_of(names, step->input));
        put_number(bytes, number_of(names, step->answer) << FLAG_BITS | (step->ms ? HAS_MS : 0) |
                              (*detail ? HAS_DETAIL : 0));
        if (step->ms)
            put_number(bytes, step->ms);
        if (*detail)
            strbuf_addn(bytes, detail, strlen(detail) + 1);
    }
}

static bool get_number(const unsigned char **at, const unsigned char *end, uint32_t *number)
{
    *number = 0;
    for (unsigned shift = 0; *at < end && shift < 32; shift += 7) {
        unsigned char byte = *(*at)++;
        *number |= (uint32_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return true;
    }
    return false;
}

bool journal_row_decode(const unsigned char *bytes, size_t len, const struct journal_names *names,
                        struct run_draft *draft)
{
    run_draft_clear(draft);
    for (const unsigned char *at = bytes, *end = len ? bytes + len : bytes; at < end;) {
        uint32_t input, flagged, ms = 0;
        if (!get_number(&at, end, &input) || !get_number(&at, end, &flagged) ||
            (flagged & HAS_MS && !get_number(&at, end, &ms)))
            return false;
        uint32_t answer = flagged >> FLAG_BITS;
        if (!input || input > names->syms.len || !answer || answer > names->syms.len)
            return false;
        const char *detail = NULL;
        if (flagged & HAS_DETAIL) {
            const unsigned char *nul = memchr(at, '\0', (size_t)(end - at));
            if (!nul)
                return false;
            detail = (const char *)at;
            at = nul + 1;
        }
        run_draft_add(draft, names->syms.at[input - 1], names->syms.at[answer - 1], ms, detail);
    }
    return true;
}

uint32_t journal_row_checksum(const struct run *run, const void *bytes, size_t len)
{
    uint64_t hash = hash_mix(hash_pair(run->timeout_ms, run->settle_ms)) ^ run->id;
    return (uint32_t)hash_bytes(hash, bytes, len) & INT32_MAX;
}
