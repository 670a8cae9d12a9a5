/* The names that one harness uses: those of its greeting, and the callbacks that come later. */
#ifndef CALLSTAR_PROTOCOL_GREETING_H
#define CALLSTAR_PROTOCOL_GREETING_H

#include "base/hash.h"
#include "base/strbuf.h"
#include "model/signature.h"
#include "protocol/message.h"

/* A zeroed greeting has not begun. */
struct greeting {
    struct signature signature;
    bool begun, complete;
    struct hash_map spellings; /* from each step to the way that this harness wrote it */
    struct hash_map callbacks; /* the set of those declared or seen */
};

bool greeting_take(struct greeting *greeting, const struct message *message, struct error *error);

/* Decodes and checks a callback's name, and counts it against the limit. */
bool greeting_callback(struct greeting *greeting, const char *spelled, Sym *name,
                       struct error *error);

/* The step in the harness's own spelling, so that a script can compare it without decoding. */
const char *greeting_spell(const struct greeting *greeting, Sym step);

void greeting_free(struct greeting *greeting);

/* Appends the lines with which a harness of this signature greets. */
void greeting_write(const struct signature *signature, struct strbuf *out);

/* NULL if both take the same inputs, or else a phrase to free: how `one` differs from `other`. */
char *greeting_difference(const struct signature *one, const struct signature *other);

#endif
