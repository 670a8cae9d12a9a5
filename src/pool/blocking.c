#include "pool/blocking.h"

#include <string.h>

#include "base/text.h"

enum {
    TIMES_SLOWEST_RETURN = 20,
    PATIENCE_DIVISOR = 10,
};

/* Addresses are left out, since they differ from process to process. */
static uint64_t key_of(Sym callin, const char *stack)
{
    uint64_t key = hash_mix(callin);
    while (*stack) {
        if (text_starts_with(stack, "0x"))
            stack += 2 + strspn(stack + 2, "0123456789abcdefABCDEF");
        else
            key = hash_bytes(key, stack++, 1);
    }
    return key;
}

void blocking_note_return(struct blocking *blocking, Sym callin, uint32_t ms)
{
    if (ms && ms > hash_get(&blocking->slowest_ms, callin))
        hash_put(&blocking->slowest_ms, callin, ms);
}

void blocking_note_proof(struct blocking *blocking, Sym callin, const char *stack)
{
    hash_put(&blocking->proved, key_of(callin, stack), 1);
}

bool blocking_is_proved(const struct blocking *blocking, Sym callin, const char *stack)
{
    return hash_get(&blocking->proved, key_of(callin, stack));
}

uint32_t blocking_patience(const struct blocking *blocking, Sym callin, const char *stack,
                           uint32_t patience_ms)
{
    if (!*stack || !blocking_is_proved(blocking, callin, stack))
        return patience_ms;
    uint64_t slow = (uint64_t)hash_get(&blocking->slowest_ms, callin) * TIMES_SLOWEST_RETURN;
    uint64_t enough = MAX(slow, patience_ms / PATIENCE_DIVISOR);
    return (uint32_t)MIN(enough, patience_ms);
}

void blocking_free(struct blocking *blocking)
{
    hash_free(&blocking->proved);
    hash_free(&blocking->slowest_ms);
}
