#include "protocol/greeting.h"

#include <string.h>

#include "base/caps.h"
#include "base/percent.h"
#include "model/run.h"

static bool read_variants(const struct message *message, SymVec *variants, SymVec *spellings,
                          struct error *error)
{
    for (const char *at = message->rest; *at && variants->len <= CAP_INPUTS;) {
        size_t len = strcspn(at, " ");
        Sym variant;
        if (!protocol_name(at, len, &variant, error))
            return false;
        if (!symvec_add(variants, variant))
            return error_set(error, STATUS_LINK, "declared the variant %s of %s twice",
                             sym_name(variant), message->name);
        VEC_PUSH(spellings, sym_format("%s/%.*s", message->name, (int)len, at));
        at += len + (at[len] == ' ');
    }
    if (!variants->len)
        VEC_PUSH(spellings, sym_intern(message->name));
    return true;
}

static bool take_callin(struct greeting *greeting, const struct message *message,
                        struct error *error)
{
    Sym name;
    if (!protocol_name(message->name, strlen(message->name), &name, error))
        return false;
    if (name == SYM_WAIT)
        return error_set(error, STATUS_LINK,
                         "declared a callin `wait`, which is the protocol's own word (rename it)");
    if (signature_find(&greeting->signature, name))
        return error_set(error, STATUS_LINK, "declared the callin %s twice", sym_name(name));

    AUTO_VEC SymVec variants = {0}, spellings = {0};
    if (!read_variants(message, &variants, &spellings, error))
        return false;
    if (greeting->spellings.len + spellings.len > CAP_INPUTS)
        return error_set(error, STATUS_LIMIT,
                         "declared more than the limit of %d callins, each variant counted",
                         CAP_INPUTS);
    signature_add_callin(&greeting->signature, name, &variants);
    const SymVec *steps = &VEC_LAST(&greeting->signature.callins).steps;
    for (size_t i = 0; i < spellings.len; i++)
        hash_put(&greeting->spellings, steps->at[i], spellings.at[i]);
    return true;
}

bool greeting_callback(struct greeting *greeting, const char *spelled, Sym *name,
                       struct error *error)
{
    if (!protocol_name(spelled, strlen(spelled), name, error))
        return false;
    if (*name == SYM_QUIET || *name == SYM_ERR)
        return error_set(error, STATUS_LINK,
                         "named a callback `%s`, which is the protocol's own word (rename it)",
                         sym_name(*name));
    hash_put(&greeting->callbacks, *name, 1);
    if (greeting->callbacks.len > CAP_OUTPUTS)
        return error_set(error, STATUS_LIMIT,
                         "named more than the limit of %d different callbacks, the last being %s "
                         "(send what varies as KEY=VALUE)",
                         CAP_OUTPUTS, sym_name(*name));
    return true;
}

static bool take_callback(struct greeting *greeting, const struct message *message,
                          struct error *error)
{
    Sym name;
    size_t known = greeting->callbacks.len;
    if (!greeting_callback(greeting, message->name, &name, error))
        return false;
    if (greeting->callbacks.len > known)
        VEC_PUSH(&greeting->signature.callbacks, name);
    return true;
}

static bool take_hello(struct greeting *greeting, const struct message *message,
                       struct error *error)
{
    if (message->kind != MESSAGE_HELLO)
        return error_set(error, STATUS_LINK, "sent `%s` where `hello " PROTOCOL_VERSION "` was due",
                         protocol_keyword(message->kind));
    if (strcmp(message->name, PROTOCOL_VERSION) != 0)
        return error_set(error, STATUS_LINK,
                         "asked for version %.20s of the protocol, but this callstar speaks "
                         "version " PROTOCOL_VERSION,
                         message->name);
    greeting->begun = true;
    return true;
}

static Sym value_of(const struct message *message, const char *key)
{
    AUTO_FREE char *value = run_value(message->rest, key);
    return value ? sym_intern(value) : SYM_NONE;
}

static bool take_ready(struct greeting *greeting, const struct message *message,
                       struct error *error)
{
    Sym yes = sym_intern("1");
    greeting->signature.synchronous = value_of(message, "@synchronous") == yes;
    greeting->signature.tells_inline = value_of(message, "@inline") == yes;
    greeting->signature.tells_order = value_of(message, "@order") == yes;
    greeting->signature.reenters = value_of(message, PROTOCOL_KEY_REENTER) == yes;
    greeting->signature.takes_run = value_of(message, "@run") == yes;
    greeting->signature.clock = value_of(message, "@clock");
    if (!greeting->signature.callins.len && !greeting->signature.callbacks.len)
        return error_set(error, STATUS_LINK, "sent `ready` with no `callin NAME` line before it");
    greeting->complete = true;
    return true;
}

bool greeting_take(struct greeting *greeting, const struct message *message, struct error *error)
{
    if (!greeting->begun)
        return take_hello(greeting, message, error);
    switch (message->kind) {
    case MESSAGE_SYSTEM:
        free(greeting->signature.system);
        greeting->signature.system =
            *message->rest ? percent_decode(message->rest, strlen(message->rest)) : NULL;
        return true;
    case MESSAGE_CALLIN:
        return take_callin(greeting, message, error);
    case MESSAGE_CALLBACK:
        return take_callback(greeting, message, error);
    case MESSAGE_READY:
        return take_ready(greeting, message, error);
    default:
        return error_set(error, STATUS_LINK,
                         "sent `%s` where `system`, `callin`, `callback` or `ready` was due",
                         protocol_keyword(message->kind));
    }
}

const char *greeting_spell(const struct greeting *greeting, Sym step)
{
    Sym spelling = hash_get(&greeting->spellings, step);
    return sym_name(spelling ? spelling : step);
}

void greeting_free(struct greeting *greeting)
{
    signature_free(&greeting->signature);
    hash_free(&greeting->spellings);
    hash_free(&greeting->callbacks);
    *greeting = (struct greeting){0};
}

static void write_word(struct strbuf *out, const char *before, const char *word)
{
    strbuf_add(out, before);
    percent_encode(out, word);
}

void greeting_write(const struct signature *signature, struct strbuf *out)
{
    strbuf_add(out, "hello " PROTOCOL_VERSION);
    if (signature->system)
        write_word(out, "\nsystem ", signature->system);
    VEC_FOREACH (callin, &signature->callins) {
        write_word(out, "\ncallin ", sym_name(callin->name));
        VEC_FOREACH (variant, &callin->variants)
            write_word(out, " ", sym_name(*variant));
    }
    VEC_FOREACH (callback, &signature->callbacks)
        write_word(out, "\ncallback ", sym_name(*callback));
    strbuf_addf(out, "\nready%s%s%s", signature->synchronous ? " @synchronous=1" : "",
                signature->tells_inline ? " @inline=1" : "",
                signature->tells_order ? " @order=1" : "");
    if (signature->clock)
        write_word(out, " @clock=", sym_name(signature->clock));
    strbuf_addc(out, '\n');
}

/* A step that `one` has and `other` lacks, or SYM_NONE. */
static Sym extra_step(const struct signature *one, const struct signature *other)
{
    VEC_FOREACH (callin, &one->callins) {
        const struct callin *same = signature_find(other, callin->name);
        VEC_FOREACH (step, &callin->steps)
            if (!same || symvec_find(&same->steps, *step) < 0)
                return run_input_name(*step);
    }
    return SYM_NONE;
}

char *greeting_difference(const struct signature *one, const struct signature *other)
{
    Sym extra = extra_step(one, other), missing = extra_step(other, one);
    if (extra)
        return xasprintf("has the callin %s", sym_name(extra));
    if (missing)
        return xasprintf("lacks the callin %s", sym_name(missing));
    if (one->synchronous != other->synchronous)
        return xstrdup(one->synchronous ? "has no `wait`" : "has a `wait`");
    return NULL;
}
