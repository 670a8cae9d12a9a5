#include "pool/blocking.h"

#include <string.h>

#include "base/strbuf.h"
#include "base/text.h"

/* A callin that stands where it has blocked before is still given some time, because it may also
 * pass through that place and return. */
enum {
    TIMES_SLOWEST_RETURN = 20, /* far more than a busy machine slows a callin down */
    PATIENCE_DIVISOR = 10,     /* a longer patience then cures a wrong verdict here too */
};

/* Addresses are left out, since they differ from process to process. */
static uint64_t key_of(Sym callin, const char *stack)
{
    CLEANUP(strbuf_free) struct strbuf place = {0};
    while (*stack) {
        if (text_starts_with(stack, "0x"))
            stack += 2 + strspn(stack + 2, "0123456789abcdefABCDEF");
        else
            strbuf_addc(&place, *stack++);
    }
    return hash_pair(callin, sym_intern(strbuf_text(&place)));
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
