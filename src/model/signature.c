#include "model/signature.h"

#include <string.h>

#include "base/hash.h"
#include "base/percent.h"

static Sym spell(Sym name, Sym variant)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    percent_encode(&text, sym_name(name));
    if (variant) {
        strbuf_addc(&text, '/');
        percent_encode(&text, sym_name(variant));
    }
    return sym_intern(strbuf_text(&text));
}

void signature_add_callin(struct signature *signature, Sym name, const SymVec *variants)
{
    struct callin callin = {.name = name};
    if (variants)
        callin.variants = symvec_copy(variants);
    VEC_FOREACH (variant, &callin.variants)
        VEC_PUSH(&callin.steps, spell(name, *variant));
    if (!callin.steps.len)
        VEC_PUSH(&callin.steps, spell(name, SYM_NONE));
    VEC_PUSH(&signature->callins, callin);
}

const struct callin *signature_find(const struct signature *signature, Sym name)
{
    VEC_FOREACH (callin, &signature->callins)
        if (callin->name == name)
            return callin;
    return NULL;
}

void signature_copy(struct signature *to, const struct signature *from)
{
    *to = *from;
    to->system = from->system ? xstrdup(from->system) : NULL;
    to->callbacks = symvec_copy(&from->callbacks);
    memset(&to->callins, 0, sizeof to->callins);
    VEC_FOREACH (callin, &from->callins)
        signature_add_callin(to, callin->name, &callin->variants);
}

uint64_t signature_hash(const struct signature *signature)
{
    uint64_t hash = hash_text(signature->synchronous, signature->system ? signature->system : "");
    VEC_FOREACH (callin, &signature->callins)
        VEC_FOREACH (step, &callin->steps)
            hash = hash_text(hash, sym_name(*step));
    VEC_FOREACH (callback, &signature->callbacks)
        hash = hash_text(hash, sym_name(*callback));
    return hash;
}

void signature_free(struct signature *signature)
{
    VEC_FOREACH (callin, &signature->callins) {
        VEC_FREE(&callin->variants);
        VEC_FREE(&callin->steps);
    }
    VEC_FREE(&signature->callins);
    VEC_FREE(&signature->callbacks);
    free(signature->system);
    *signature = (struct signature){0};
}
